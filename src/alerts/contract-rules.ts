import type { ContractDefinition } from "../contract/definition.js";
import { settingsOf, type Threshold, thresholdsOf } from "../quality/thresholds.js";
import { type Alert, type AlertingRule, alertingRule } from "./alert.js";
import { type Counter, fleetRate, partOf } from "./counters.js";
import { RULE } from "./labels.js";
import { binary, call, duration, firstOf, relabel, series } from "./promql.js";
import { ruleFile } from "./rule-file.js";
import { agreedLabels, type Scope, withoutPagingObservers } from "./scope.js";
import { ALERTS } from "./table/index.js";
import { templateText } from "./text.js";

/** A rate needs two scrapes, so a shorter window is measured over this many seconds. */
export const SHORTEST_RANGE = 60;
/** Long enough for any usual scrape interval. */
const SAFE_RANGE = 300;

/** `rule` names the contract's rule, or the percentile, that the alert is about; otherwise it is empty. */
function scopeOf(definition: ContractDefinition, thresholds: readonly Threshold[], rule: string): Scope {
  const settings = settingsOf(definition);
  const window = settings.window / 1000;
  const matchers = { contract: definition.name };
  const info = series("weir_quality_info", matchers);
  const ownersIn = (source: string) =>
    withoutPagingObservers(
      relabel(agreedLabels(source, ["mode"]), "severity", settings.alerts.severity, "mode", "enforce"),
    );
  const perSecond = (counter: Counter, seconds: number, part?: string) => {
    const narrowed = { ...matchers, ...(counter.by === RULE && { rule }), ...partOf(counter, part) };
    return fleetRate(counter, narrowed, seconds, counter.by);
  };
  return {
    matchers,
    perSecond,
    inWindow(counter, part) {
      const exact = perSecond(counter, Math.max(window, SHORTEST_RANGE), part);
      const rate = window < SAFE_RANGE ? firstOf(exact, perSecond(counter, SAFE_RANGE, part)) : exact;
      return binary(rate, "*", window);
    },
    threshold(name) {
      const found = thresholds.find((each) => each.threshold === name && [rule, ""].includes(each.rule));
      if (found === undefined) throw new Error(`an alert reads the threshold ${name}, which is not set`);
      return found.limit;
    },
    owners: ownersIn(info),
    lastOwners: (seconds) => ownersIn(call("max_over_time", `${info}[${duration(seconds)}]`)),
  };
}

/** The rules for one contract, with its thresholds and owner written in. They need no recording rules. */
export function contractRules(definition: ContractDefinition, header: readonly string[]): string {
  const thresholds = thresholdsOf(definition);
  const { owner } = definition.governance;

  const ruleFor = (alert: Alert, rule: string): AlertingRule => {
    const { annotations, ...rest } = alertingRule(alert, scopeOf(definition, thresholds, rule));
    const runbook_url = settingsOf(definition).alerts.runbook;
    const labels = Object.fromEntries(
      Object.entries({ team: owner?.team, contact: owner?.contact, runbook_url, rule }).flatMap(
        ([label, text]) => (text ? [[label, templateText(text)]] : []),
      ),
    );
    // An annotation's `$labels` are the query's, without those that the rule adds.
    return { ...rest, labels, annotations: { ...annotations, runbook_url: labels.runbook_url ?? "" } };
  };

  const rules = ALERTS.flatMap((alert) =>
    alert.threshold === undefined
      ? [ruleFor(alert, "")]
      : thresholds
          .filter((each) => each.threshold === alert.threshold)
          .map(({ rule }) => ruleFor(alert, rule)),
  );
  return ruleFile(header, `weir-${definition.name}`, rules);
}

import type { ContractWatch } from "../quality/contract-watch.js";
import type { Series } from "../quality/series.js";
import { idOf, SILENCE } from "../quality/thresholds.js";
import type { Metrics } from "./metrics.js";

type VersionLabels = Record<"route" | "contract" | "version", string>;

/** Holds a route's counts until a scrape. prom-client hashes labels at each increment, too slow for each batch. */
export class PendingCounts {
  /** A series belongs to one contract. */
  readonly #pending = new Map<Series, { contract: string; byVersion: Map<string, number> }>();

  #countsVerdicts = false;

  /**
   * For a route where a message's outcome is not its contract's verdict. There is no way back: alerts prefer these
   * series, and would see no traffic in ones that stood still.
   */
  countVerdicts(): void {
    this.#countsVerdicts = true;
  }

  add(contract: string, version: string, series: Series, count: number): void {
    if (series.measure === "messages" && !this.#countsVerdicts) return;
    const entry = this.#pending.get(series) ?? { contract, byVersion: new Map<string, number>() };
    this.#pending.set(series, entry);
    entry.byVersion.set(version, (entry.byVersion.get(version) ?? 0) + count);
  }

  flush(metrics: Metrics, route: string): void {
    for (const [series, { contract, byVersion }] of this.#pending) {
      for (const [version, count] of byVersion)
        countSeries(metrics, { route, contract, version }, series, count);
    }
    this.#pending.clear();
  }
}

function countSeries(metrics: Metrics, labels: VersionLabels, series: Series, count: number): void {
  const { measure, name, state } = series;
  if (measure === "messages") metrics.judged.inc({ ...labels, outcome: state }, count);
  else if (measure === "rule") metrics.ruleMessages.inc({ ...labels, rule: name, result: state }, count);
  else if (measure === "latency") metrics.latency.inc({ ...labels, rule: name, result: state }, count);
  else if (measure === "field") metrics.fieldValues.inc({ ...labels, path: name, state }, count);
  else if (measure === "completeness") metrics.fields.inc({ ...labels, state }, count);
  else if (measure === "freshness") metrics.stale.inc({ ...labels, state }, count);
  else if (measure === "duplicates") metrics.duplicates.inc({ ...labels, state }, count);
}

/** Sets the gauges afresh, so that a threshold which a reload removed leaves no series behind. */
export function setQualityGauges(
  metrics: Metrics,
  routes: readonly { readonly name: string; readonly watches: readonly ContractWatch[] }[],
  now: number,
): void {
  const { violationRatio, score, completeness, threshold, breached, breachPaused, qualityInfo } = metrics;
  const gauges = [violationRatio, score, completeness, threshold, breached, breachPaused, qualityInfo];
  for (const gauge of [...gauges, metrics.lastMessage]) gauge.reset();
  for (const { name, watches } of routes) {
    const byContract = new Map<string, ContractWatch[]>();
    for (const watch of watches) {
      const contract = watch.plan.leading.name;
      byContract.set(contract, [...(byContract.get(contract) ?? []), watch]);
    }
    for (const alike of byContract.values()) setGauges(metrics, name, alike, now);
  }
}

/** A contract that judges before the transforms and after has one set of gauges: the first's, and either's breaches. */
function setGauges(metrics: Metrics, route: string, watches: readonly ContractWatch[], now: number): void {
  const first = watches[0] as ContractWatch;
  const { leading, settings, mode } = first.plan;
  const report = first.report(now);
  const labels = { route, contract: leading.name };
  if (report.violationRate !== null) metrics.violationRatio.set(labels, report.violationRate);
  if (report.score !== null) metrics.score.set(labels, report.score);
  if (report.completeness !== null) metrics.completeness.set(labels, report.completeness);
  metrics.lastMessage.set(labels, first.lastMessageAt / 1000);
  metrics.breachPaused.set(labels, watches.some(({ breaker }) => breaker.trip) ? 1 : 0);

  const { team = "", contact = "" } = leading.definition.governance.owner ?? {};
  const { severity, runbook: runbook_url = "" } = settings.alerts;
  metrics.qualityInfo.set(
    { ...labels, version: leading.version, team, contact, severity, runbook_url, mode },
    1,
  );

  const open = new Set<string>();
  for (const watch of watches) {
    const { version } = watch.plan.leading;
    for (const breach of (watch === first ? report : watch.report(now)).breaches)
      open.add(`${version} ${idOf(breach)}`);
    for (const each of watch.plan.thresholds) {
      const series = { ...labels, version, threshold: each.threshold, rule: each.rule };
      metrics.threshold.set(series, each.limit);
      if (each.test || each.threshold === SILENCE)
        metrics.breached.set(series, open.has(`${version} ${idOf(each)}`) ? 1 : 0);
    }
  }
}

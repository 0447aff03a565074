import { alertingRule } from "./alert.js";
import { COUNTERS, type Counter, fleetRate, partOf } from "./counters.js";
import { CONTRACT, OWNER, ROUTE } from "./labels.js";
import { aggregate, bare, binary, call, chain, duration, firstOf, on, series } from "./promql.js";
import { type RecordingRule, ruleFile } from "./rule-file.js";
import { agreedLabels, exportedThreshold, type Scope, withoutPagingObservers } from "./scope.js";
import { ALERTS } from "./table/index.js";

/** A range in PromQL is a constant, so a contract's window is rounded up to one of these, in seconds. */
export const RANGES = [60, 300, 600, 900, 1800, 3600, 21_600, 86_400] as const;
/** Longer times are added up from the fleet's recorded steps, which is far fewer samples to read. */
const LONGEST_RAW = 3600;
const STEP = 300;

const WINDOW = "weir:quality_window:seconds";
const OWNERS = "weir:contract_owner:info";
const OWNERS_SEEN = "weir:contract_owner:timestamp_seconds";
const stepsOf = ({ name }: Counter) => `weir:${name}:rate5m`;
const windowOf = ({ name }: Counter) => `weir:${name}:increase_window`;

function rateOver(
  counter: Counter,
  seconds: number,
  part: string | undefined,
  by: readonly string[],
): string {
  if (seconds <= LONGEST_RAW) return fleetRate(counter, partOf(counter, part), seconds, by);
  const steps = `${series(stepsOf(counter), partOf(counter, part))}[${duration(seconds)}:${duration(STEP)}]`;
  // Not an average: the time before a route started must count as 0.
  return binary(aggregate("sum", by, call("sum_over_time", steps)), "/", seconds / STEP);
}

function countsOf(counter: Counter): RecordingRule[] {
  const by = [...counter.by, counter.split];
  // A range with fewer than two scrapes gives nothing, and the next one takes its place.
  const [first, ...rest] = RANGES.map((seconds) => {
    const rate = rateOver(counter, seconds, undefined, by);
    return seconds === RANGES.at(-1) ? rate : binary(rate, `and ${on(CONTRACT)}`, `${WINDOW} <= ${seconds}`);
  });
  return [
    { record: stepsOf(counter), expr: rateOver(counter, STEP, undefined, by) },
    {
      record: windowOf(counter),
      expr: binary(firstOf(first as string, ...rest), `* ${on(CONTRACT)} group_left ()`, WINDOW),
    },
  ];
}

const EVERY_CONTRACT: Scope = {
  matchers: {},
  inWindow: (counter, part) =>
    aggregate("sum", counter.by, series(windowOf(counter), part ? partOf(counter, part) : {})),
  perSecond: (counter, seconds, part) => rateOver(counter, seconds, part, counter.by),
  threshold: exportedThreshold,
  owners: OWNERS,
  lastOwners(seconds) {
    const seen = call("max_over_time", `${OWNERS_SEEN}[${duration(seconds)}]`);
    return chain(seen, [`== ${on(ROUTE)} group_left ()`, aggregate("max", ROUTE, seen)]);
  },
};

/** The rules for every contract, which read thresholds and owners from the metrics. */
export function sharedRules(header: readonly string[]): string {
  const recorded: RecordingRule[] = [
    { record: OWNERS, expr: withoutPagingObservers(agreedLabels("weir_quality_info", OWNER)) },
    { record: OWNERS_SEEN, expr: binary(OWNERS, "*", "time()") },
    { record: WINDOW, expr: exportedThreshold("window_seconds", "max", CONTRACT) },
    ...Object.values(COUNTERS).flatMap(countsOf),
  ];
  return ruleFile(header, "weir", [
    ...recorded.map(({ record, expr }) => ({ record, expr: bare(expr) })),
    ...ALERTS.map((alert) => alertingRule(alert, EVERY_CONTRACT)),
  ]);
}

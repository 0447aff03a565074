import type { Counter } from "./counters.js";
import { CONTRACT } from "./labels.js";
import { aggregate, binary, call, type Labels, type Matchers, on, relabel, series } from "./promql.js";

/**
 * Where an alert's expression gets its numbers. Each alert is written once against this, and becomes a rule
 * for every contract, a rule for one contract, or Grafana's.
 */
export interface Scope {
  /** Narrows a series that has the label `contract`. */
  readonly matchers: Matchers;
  /** The fleet's count in the contract's window, of one part of the counter or of all. */
  inWindow(counter: Counter, part?: string): string;
  /** The fleet's count per second over a fixed time. */
  perSecond(counter: Counter, seconds: number, part?: string): string;
  /** A threshold's value: a series for each contract, or a number. */
  threshold(name: string, lenient: "min" | "max", by: Labels): string | number;
  /** One series for each contract of a route, with the value 1 and the owner's labels. */
  readonly owners: string;
  /** The same, as they were when the route was last seen within this time. */
  lastOwners(seconds: number): string;
}

/** Keeps the series of `value` that stand in this relation to `limit`. */
export function compare(value: string, operator: string, limit: string | number, by: Labels): string {
  return binary(value, typeof limit === "number" ? operator : `${operator} ${on(by)}`, limit);
}

/** Keeps the counts that reach `min_messages`. */
export function enough(scope: Scope, count: string): string {
  const least = scope.threshold("min_messages", "max", CONTRACT);
  // A count comes from a rate, so 100 messages may be 99.99999.
  const whole = call("round", count);
  return binary(whole, typeof least === "number" ? ">=" : `>= ${on(CONTRACT)} group_left ()`, least);
}

/** While replicas disagree in a roll-out, the most lenient value holds. */
export function exportedThreshold(threshold: string, lenient: "min" | "max", by: Labels): string {
  return aggregate(lenient, by, series("weir_quality_threshold", { threshold }));
}

/** The labels that most replicas give a contract. A join with two candidates would fail the whole rule. */
export function agreedLabels(info: string, labels: Labels): string {
  const all = [...CONTRACT, ...labels];
  const votes = aggregate("count", all, info);
  return aggregate("group", all, aggregate("topk", CONTRACT, `1, ${votes}`));
}

export const withoutPagingObservers = (owners: string): string =>
  relabel(owners, "severity", "info", "mode", "observe");

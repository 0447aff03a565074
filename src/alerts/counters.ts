import { CONTRACT, RULE } from "./labels.js";
import { aggregate, call, duration, firstOf, type Labels, type Matchers, series } from "./promql.js";

/** A counter that a threshold is measured from. */
export interface Counter {
  /** The metric is `weir_NAME_total`. */
  readonly name: string;
  /** A counter that only some routes have, and that stands in for this one where it exists. */
  readonly refinedBy?: string;
  /** What one threshold applies to. */
  readonly by: Labels;
  /** The label that splits it, and those of its values that a share's denominator counts. */
  readonly split: string;
  readonly counted: readonly string[];
}

export const COUNTERS = {
  messages: {
    name: "messages",
    refinedBy: "judged_messages",
    by: CONTRACT,
    split: "outcome",
    counted: ["valid", "warned", "invalid"],
  },
  fields: { name: "fields", by: CONTRACT, split: "state", counted: ["present", "missing"] },
  rules: { name: "rule_messages", by: RULE, split: "result", counted: ["passed", "failed"] },
  stale: { name: "stale_messages", by: CONTRACT, split: "state", counted: ["fresh", "stale"] },
  latency: { name: "latency_messages", by: RULE, split: "result", counted: ["on_time", "late"] },
  duplicates: { name: "duplicate_messages", by: CONTRACT, split: "state", counted: ["first", "duplicate"] },
} as const satisfies Record<string, Counter>;

/** Selects one part of a counter, or all that is counted. */
export const partOf = ({ split, counted }: Counter, part?: string): Matchers => ({
  [split]: part ?? counted,
});

/** The sum over replicas and versions. `rate` comes first, so that a restart is not taken for a drop. */
export function fleetRate(
  { name, refinedBy }: Counter,
  matchers: Matchers,
  seconds: number,
  by: Labels,
): string {
  const rateOf = (counter: string): string =>
    call("rate", `${series(`weir_${counter}_total`, matchers)}[${duration(seconds)}]`);
  return aggregate("sum", by, refinedBy ? firstOf(rateOf(refinedBy), rateOf(name)) : rateOf(name));
}

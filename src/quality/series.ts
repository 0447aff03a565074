const STATES = {
  messages: ["valid", "warned", "invalid"],
  rule: ["passed", "failed", "undecided"],
  field: ["present", "missing"],
  completeness: ["present", "missing"],
  freshness: ["fresh", "stale"],
  latency: ["on_time", "late"],
  duplicates: ["first", "duplicate"],
} as const;

export type Measure = keyof typeof STATES;

/** One thing that is counted. Every word in it is Weir's or the contract's, never a message's. */
export interface Series {
  readonly measure: Measure;
  /** The rule, field or percentile; empty for a measure of the whole message. */
  readonly name: string;
  readonly state: string;
  readonly key: string;
}

/** How often each series was met, by its key. */
export type Counts = ReadonlyMap<string, number>;

export function keyOf<M extends Measure>(measure: M, state: (typeof STATES)[M][number], name = ""): string {
  return `${measure} ${state} ${name}`;
}

/** A measure's states, with the good one first. */
export function seriesOf(measure: Measure, name = ""): Series[] {
  return STATES[measure].map((state) => ({ measure, name, state, key: keyOf(measure, state, name) }));
}

/** The names that a measure has counts for. */
export function namesIn(counts: Counts, measure: Measure): string[] {
  const prefixes = seriesOf(measure).map(({ key }) => key);
  const names = [...counts.keys()].flatMap((key) => {
    const prefix = prefixes.find((each) => key.startsWith(each));
    return prefix === undefined ? [] : key.slice(prefix.length);
  });
  return [...new Set(names)];
}

export function addTo(counts: Map<string, number>, key: string, count: number): void {
  const sum = (counts.get(key) ?? 0) + count;
  if (sum === 0) counts.delete(key);
  else counts.set(key, sum);
}

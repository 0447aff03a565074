// A run's parameters can decide what a record becomes and where it goes, so its ids and dead letters carry them.

type Values = Readonly<Record<string, string>>;

export interface RunParams {
  readonly values: Values;
  /** As a dead letter has them: a credential is masked, unless it goes into the data. */
  readonly stored: Values;
  /** The names of those that the transforms or `to` use, sorted. */
  readonly shaping: readonly string[];
  /** The names of those that a filter depends on, sorted. */
  readonly filtering: readonly string[];
}

/**
 * What a message's id starts from. One record that two runs shape in two ways has two ids, and so has one that a
 * run with a `rebuild` of its own reads again: the sink no longer has what a replay put there.
 */
export function idScopeOf(route: string, params: RunParams | undefined, rebuild?: string): string {
  const shaping = params?.shaping.map((name) => [name, params.values[name]]) ?? [];
  const more = rebuild === undefined ? shaping : [...shaping, rebuild];
  return more.length === 0 ? route : JSON.stringify([route, ...more]);
}

import { foldCase } from "./table-name.js";

/** Finds the place of a name, or else of the only one that differs from it in case alone. */
export function columnFinder(names: readonly string[]): (name: string) => number | undefined {
  const exact = new Map(names.map((name, at) => [name, at]));
  const folded = new Map<string, number | undefined>();
  for (const [at, name] of names.map(foldCase).entries()) folded.set(name, folded.has(name) ? undefined : at);
  return (name) => exact.get(name) ?? folded.get(foldCase(name));
}

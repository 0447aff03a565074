import type { PlacedViolation } from "../../../api/shapes/basics.js";

export interface MarkedLine {
  readonly pieces: readonly { readonly text: string; readonly severity?: PlacedViolation["severity"] }[];
  /** The violations that start on it. */
  readonly violations: readonly PlacedViolation[];
}

/** Cuts a text at its violations' places. One of a whole object is marked on its first line only, or it would hide the others. */
export function markedLines(text: string, all: readonly PlacedViolation[]): MarkedLine[] {
  const placed = all.flatMap((violation) => (violation.place ? [{ ...violation.place, violation }] : []));
  let next = 0;
  return text.split("\n").map((line) => {
    const [from, to] = [next, next + line.length];
    next = to + 1;
    const here = placed.filter(({ start }) => start >= from && start <= to);
    const cuts = [...new Set([from, to, ...here.flatMap(({ start, end }) => [start, Math.min(end, to)])])];
    cuts.sort((a, b) => a - b);
    const pieces = cuts.slice(1).map((stop, index) => {
      const begin = cuts[index] as number;
      const over = here.filter(({ start, end }) => start <= begin && end >= stop);
      const [severity] = over.map(({ violation }) => violation.severity).sort();
      return { text: text.slice(begin, stop), severity };
    });
    return { pieces, violations: here.map(({ violation }) => violation) };
  });
}

import type { Problem } from "../../errors/load-error.js";
import { formatPath } from "../../value/path.js";
import type { Path } from "../checker.js";
import { expand, mapTexts, type Piece } from "../variables.js";
import type { Pipeline } from "./pipeline.js";
import { slotAt } from "./slots.js";

/** What a check fills in for a parameter that has no value yet. */
const STAND_IN = "0";

interface Filled {
  readonly value: unknown;
  /** Variables without a value. */
  readonly unset: readonly Problem[];
  /** Parameters in places that take none. */
  readonly misplaced: readonly Problem[];
  /** Values that their place does not take. */
  readonly refused: readonly string[];
  /** Where a parameter stands among the keys. */
  readonly placesOf: (param: string) => readonly Path[];
}

/** A pipeline's keys, with its variables and these parameters filled in. */
export function fill({ name, params, written }: Pipeline, values: ReadonlyMap<string, string>): Filled {
  const { document, env, folder } = written;
  const unset: Problem[] = [];
  const misplaced: Problem[] = [];
  const refused: string[] = [];
  const places = new Map<string, Path[]>();

  function append(before: string, piece: Piece, path: Path): string {
    if (typeof piece === "string") return before + piece;
    places.set(piece.param, [...(places.get(piece.param) ?? []), path]);
    const slot = slotAt(path, before);
    if (typeof slot === "string") {
      misplaced.push(document.problemAt(path, `${slot.replaceAll("NAME", piece.param)}.`));
      return before + STAND_IN;
    }
    const text = slot(values.get(piece.param) ?? STAND_IN);
    if (typeof text === "string") return before + text;
    refused.push(
      `the parameter ${piece.param} of ${name} is used in ${formatPath(path)}, so it must ${text.must}`,
    );
    return before + STAND_IN;
  }

  const value = mapTexts(document.value, (text, path) => {
    if (path[0] === "params" || path[0] === "description") return text;
    const { pieces, faults } = expand(text, env, folder, params);
    unset.push(...faults.map((fault) => document.problemAt(path, fault)));
    // What stands before a parameter is not known while a variable is unset.
    if (faults.length > 0) return text;
    const filled = pieces.reduce<string>((before, piece) => append(before, piece, path), "");
    const hasStandIn = pieces.some((piece) => typeof piece !== "string" && !values.has(piece.param));
    // The stand-in is no time, and a check can do without a start.
    return hasStandIn && path[0] !== "transforms" && path.at(-1) === "start" ? undefined : filled;
  });
  return { value, unset, misplaced, refused, placesOf: (param) => places.get(param) ?? [] };
}

import { Fingerprints } from "../../value/fingerprints.js";
import type { Cursor, Frame } from "../frame.js";
import { type Place, pathOf } from "../place.js";
import { Fault } from "../rule-error.js";
import type { Fold } from "./aggregates.js";
import type { Expression } from "./expression.js";
import { readerOf } from "./fields.js";

export interface Loop {
  readonly array: Place;
  readonly cursor: Cursor;
}

export interface Selection {
  readonly filter: Expression<"boolean"> | undefined;
  readonly distinct: boolean;
}

/** Runs `fold` over the innermost items of `loops`, each of which lies inside the one before. */
export function folding(
  fold: Fold,
  loops: readonly Loop[],
  selection: Selection,
  frame: Frame,
): Expression["evaluate"] {
  const { filter, distinct } = selection;
  const { evaluate } = fold.input;
  let seen: { prints: Fingerprints; found: Set<string> } | undefined;
  let present = false;

  const takeItem = (): boolean => {
    if (filter !== undefined && filter.evaluate() !== true) return false;
    const value = evaluate();
    if (seen === undefined) return fold.take(value);
    const { size } = seen.found;
    return seen.found.add(seen.prints.of(value)).size > size && fold.take(value);
  };

  const run = loops.reduceRight((body, { array, cursor }) => {
    const read = readerOf(array, frame);
    return (): boolean => {
      const items = read() ?? null;
      if (items === null) return false;
      if (!Array.isArray(items)) throw new Fault(`${pathOf(array.steps)} is not an array`);
      present = true;
      cursor.array = items;
      for (cursor.index = 0; cursor.index < items.length; cursor.index++) {
        frame.spend(1);
        cursor.item = items[cursor.index];
        if (body()) return true;
      }
      cursor.array = undefined;
      return false;
    };
  }, takeItem);

  return () => {
    present = false;
    seen = distinct ? { prints: new Fingerprints(), found: new Set() } : undefined;
    fold.start();
    run();
    seen = undefined;
    return fold.result(present);
  };
}

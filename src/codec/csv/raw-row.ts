import { setOwn } from "../../value/json-object.js";
import { placeholderFor } from "./columns.js";

/** A row as it was saved. A dead letter keeps it under `properties.csv`. */
export interface RawRow {
  readonly columns: readonly string[];
  readonly cells: readonly string[];
}

/** The cells by their columns' names. One with no name of its own goes by its place, so that none is lost. */
export function cellsByName({ columns, cells }: RawRow): Record<string, string> {
  const named: Record<string, string> = {};
  for (const [index, cell] of cells.entries()) {
    const name = columns[index];
    if (name === undefined && cell === "") continue;
    setOwn(named, name && !Object.hasOwn(named, name) ? name : placeholderFor(index), cell);
  }
  return named;
}

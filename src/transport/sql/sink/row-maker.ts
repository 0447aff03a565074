import { decodeJson, Undecodable } from "../../../codec/json.js";
import { isJsonObject, jsonTypeOf } from "../../../value/json-value.js";
import type { Limits } from "../../../value/limits.js";
import { quote, truncate } from "../../../value/text.js";
import { columnFinder } from "../column-finder.js";
import type { Cell, Column, Target } from "../database.js";
import { letterFields } from "../letter-table.js";
import { cellOf, type Latitude } from "./cells.js";
import { Misfit } from "./misfit.js";

export interface Mapping extends Latitude {
  readonly limits: Limits;
  readonly holdsLetters: boolean;
  readonly ignoresExtras: boolean;
  /** The keys of a message may be personal data. */
  readonly hidesKeys: boolean;
  /** It takes the whole message. */
  readonly column: Column | undefined;
}

type Cells = (Cell | undefined)[];
const LONGEST_NAME = 80;
export const NO_COLUMN = "the table has no column for";

export const describeColumn = ({ name, type }: Column): string =>
  `column ${quote(name)}${type === "" ? "" : ` (${type})`}`;

/** The database fills such a column, unless it is what an upsert matches by. */
export const isWritable = (column: Column, { key }: Target): boolean =>
  column.generated === undefined || (column.generated === "identity" && key.includes(column));

/** Turns messages into the cells of one table. */
export class RowMaker {
  readonly target: Target;
  readonly #mapping: Mapping;
  readonly #find: (name: string) => number | undefined;
  readonly #keyAt: readonly number[];

  constructor(target: Target, mapping: Mapping) {
    const { columns } = target.table;
    this.target = target;
    this.#mapping = mapping;
    this.#find = columnFinder(columns.map(({ name }) => name));
    this.#keyAt = target.key.map((column) => columns.indexOf(column));
  }

  /** The cells, or why the message can have none. */
  cellsOf(bytes: Buffer | null): Cells | string {
    if (bytes === null) return "a tombstone cannot be stored in a table";
    const { limits, holdsLetters, column } = this.#mapping;
    const value = holdsLetters ? letterOf(bytes.toString()) : decodeJson(bytes, limits);
    if (value instanceof Undecodable) return "the message is not JSON";
    if (!column && !isJsonObject(value))
      return `a row is made from an object, not from this ${jsonTypeOf(value)}`;

    const { columns } = this.target.table;
    const cells: Cells = new Array(columns.length);
    const fault = isJsonObject(value) ? this.#fill(cells, value) : undefined;
    if (fault !== undefined) return fault;
    if (column) {
      const text = bytes.toString().replace(/^\ufeff/, "");
      const cell = column.kind.is === "text" ? cellOf(text, column.kind, this.#mapping) : text;
      if (cell instanceof Misfit) return `${describeColumn(column)} ${cell.why}`;
      cells[columns.indexOf(column)] = cell;
    }
    // NULL equals no key, so each delivery of such a message would add a row.
    const keyless = this.#keyAt.find((at) => (cells[at] ?? null) === null);
    return keyless === undefined
      ? cells
      : `the key ${quote(columns[keyless]?.name ?? "")} is missing or null`;
  }

  #fill(cells: Cells, fields: Record<string, unknown>): string | undefined {
    const { column: whole, ignoresExtras, hidesKeys } = this.#mapping;
    for (const name of Object.keys(fields)) {
      const at = this.#find(name);
      const column = at === undefined ? undefined : this.target.table.columns[at];
      if (at === undefined || column === undefined || column === whole || !isWritable(column, this.target)) {
        if (whole || ignoresExtras) continue;
        if (column) return `${describeColumn(column)} is generated, and takes no value`;
        return `${NO_COLUMN} ${hidesKeys ? "a field" : `the field ${quote(truncate(name, LONGEST_NAME))}`}`;
      }
      if (cells[at] !== undefined)
        return `two fields that differ only in case are for ${describeColumn(column)}`;
      const cell = cellOf(fields[name], column.kind, this.#mapping);
      if (cell instanceof Misfit) return `${describeColumn(column)} ${cell.why}`;
      cells[at] = cell;
    }
    // As of a wrapper, whose event the table was made for: it would be stored as a row of nulls.
    const isLeftOut = ignoresExtras && !whole && !cells.some(() => true) && Object.keys(fields).length > 0;
    return isLeftOut ? "none of its fields has a column" : undefined;
  }
}

/** An envelope is Weir's own JSON, and may be larger than any message. */
const letterOf = (text: string): unknown => letterFields(text, JSON.parse(text));

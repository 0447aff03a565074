import { isUtf8 } from "node:buffer";
import type { Shape } from "../../value/shape.js";
import { columnsFor } from "./columns.js";
import {
  DEAD_LETTER_COLUMNS,
  deadLetterCells,
  deadLetterColumns,
  holdsDeadLetters,
} from "./dead-letter-table.js";
import { escapeFormula } from "./formula.js";
import { membersOf } from "./json-members.js";

/** Any delimiter, since a spreadsheet splits at the one of its own settings. */
const NEEDS_QUOTES = /[",;|\t\r\n]|^\s|\s$/;
const MAX_NESTING = 32;

export const NO_COLUMN = "the file has no column for one of its fields";

/** A line of the file, or why the value cannot be one. */
export type Line = Buffer | string;

/** Writes values as rows. The columns are settled once, by the file's header or by the first values. */
export interface TableWriter {
  /** `given` are the columns of the table that the values were read from. */
  columnsFor(values: readonly (Buffer | null)[], given: readonly (readonly string[])[] | undefined): string[];
  /** Why a file with this header cannot be added to. */
  objection(columns: readonly string[]): string | undefined;
  header(columns: readonly string[]): Buffer;
  row(value: Buffer | null, columns: readonly string[]): Line;
}

function lineOf(cells: readonly string[], delimiter: string, escapes: boolean): Buffer {
  const written = cells.map((given) => {
    const cell = escapes ? escapeFormula(given) : given;
    return NEEDS_QUOTES.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
  });
  return Buffer.from(written.join(delimiter) || '""');
}

export function deadLetterWriter(delimiter: string): TableWriter {
  return {
    columnsFor: ([first]) => (first ? deadLetterColumns(first.toString()) : DEAD_LETTER_COLUMNS),
    objection: (columns) => (holdsDeadLetters(columns) ? undefined : "it is not a table of dead letters"),
    header: (columns) => lineOf(columns, delimiter, true),
    row: (value, columns) => lineOf(deadLetterCells(String(value), columns), delimiter, true),
  };
}

export function recordWriter(delimiter: string, roots: readonly Shape[], escapes: boolean): TableWriter {
  let index: { columns: readonly string[]; places: Map<string, number> } | undefined;
  return {
    columnsFor(values, given) {
      const names = new Set((given ?? columnsFor(roots)).map((keys) => keys.join(".")));
      for (const value of values) {
        const json = objectIn(value);
        for (const [name] of json === undefined ? [] : leavesOf(json, names)) names.add(name);
      }
      return [...names];
    },
    objection: () => undefined,
    header: (columns) => lineOf(columns, delimiter, escapes),
    row(value, columns) {
      const json = objectIn(value);
      if (json === undefined) return "a row can hold only a JSON object";
      if (index?.columns !== columns)
        index = { columns, places: new Map(columns.map((name, at) => [name, at])) };
      const cells: (string | undefined)[] = columns.map(() => undefined);
      for (const [name, leaf] of leavesOf(json, index.places)) {
        const at = index.places.get(name);
        if (at === undefined) return NO_COLUMN;
        if (cells[at] !== undefined) return "two of its fields would share a column";
        cells[at] = leaf[0] === '"' ? JSON.parse(leaf) : leaf;
      }
      return lineOf(
        cells.map((cell) => cell ?? ""),
        delimiter,
        escapes,
      );
    },
  };
}

function objectIn(value: Buffer | null): string | undefined {
  const json = value?.toString().trim();
  if (!json?.startsWith("{") || (json.includes("\ufffd") && !isUtf8(value as Buffer))) return undefined;
  try {
    JSON.parse(json);
    return json;
  } catch {
    return undefined;
  }
}

/** Each value that is not null, as JSON, by its dotted name. A list is one value, and so is an object in `whole`. */
function leavesOf(
  json: string,
  whole: { has(name: string): boolean },
  above: string[] = [],
): [string, string][] {
  return [...membersOf(json)].flatMap(([key, value]): [string, string][] => {
    const keys = [...above, key];
    const name = keys.join(".");
    if (value[0] === "{" && !whole.has(name) && keys.length < MAX_NESTING)
      return leavesOf(value, whole, keys);
    return value === "null" ? [] : [[name, value]];
  });
}

// Without a contract, a column has the type of most of its cells.

import { WeirError } from "../../errors/weir-error.js";
import { type CellType, TEXT } from "./cell-type.js";
import { spellingOf } from "./dates.js";
import type { Header, TableReading } from "./header.js";
import { numberWith, WHOLE_NUMBER } from "./numbers.js";
import { likelyCells } from "./row-decoder.js";
import { faultsUnder } from "./row-fault.js";
import { rowsOf, type Text } from "./rows.js";

/** The share of a column's cells that gives it their type. The others are taken for mistakes. */
const MOST = 0.8;
/** A column that is mostly text after so many cells is not looked at further. */
const ENOUGH = 1000;
const YEAR = /^(?:19|20)\d\d$/;

type Kind = "boolean" | "number" | "code" | "date" | "date-time" | "address" | "text";

function kindOf(text: string): Kind {
  if (WHOLE_NUMBER.test(text)) return "number";
  if (/^(true|false|yes|no)$/i.test(text)) return "boolean";
  // A leading zero or plus sign belongs to a code or a telephone number.
  if (numberWith("point", text) ?? numberWith("comma", text))
    return /^(0\d|\+)/.test(text) ? "code" : "number";
  const date = spellingOf(text);
  if (date) return date.time ? "date-time" : "date";
  return /\w@\w/.test(text) ? "address" : "text";
}

class Kinds {
  readonly #counts = new Map<Kind, number>();
  #cells = 0;

  add(text: string): void {
    if (this.#cells >= ENOUGH && this.areMostly("text", "address")) return;
    const kind = kindOf(text);
    this.#counts.set(kind, (this.#counts.get(kind) ?? 0) + 1);
    this.#cells++;
  }

  areMostly(...kinds: Kind[]): boolean {
    const count = kinds.reduce((sum, kind) => sum + (this.#counts.get(kind) ?? 0), 0);
    return count > 0 && count / this.#cells >= MOST;
  }

  get type(): CellType {
    if (this.areMostly("boolean")) return { boolean: true, isGuess: true };
    // One code is enough: as a number it would lose its zeros.
    if (this.areMostly("number") && !this.#counts.has("code")) return { number: "number", isGuess: true };
    if (!this.areMostly("date", "date-time")) return TEXT;
    return { date: this.#counts.has("date-time") ? "date-time" : "date", isGuess: true };
  }

  /** Whether the column's name is just one more of its cells. A year may well head a column of numbers. */
  include(name: string): boolean {
    const kind = kindOf(name);
    if (kind === "text" || YEAR.test(name)) return false;
    return kind === "number" || kind === "code" ? this.areMostly("number", "code") : this.areMostly(kind);
  }
}

/** Looks through the whole file, since the first leading zero, or a column's first value, may come late. */
export async function guessTypes(text: Text, header: Header, reading: TableReading): Promise<CellType[]> {
  const { name, options, optionName, maxRowBytes } = reading;
  const empty = new Set(["", ...(options.null_values ?? []).map((each) => each.trim())]);
  const faultOf = faultsUnder(header);
  const columns = header.names.map(() => new Kinds());
  const ahead = text.ahead();
  for await (const rows of rowsOf(header.tokenizer.copy(), ahead, maxRowBytes)) {
    for (const row of rows) {
      if (row.line <= header.line || faultOf(row)) continue;
      for (const [at, cell] of likelyCells(row).entries()) {
        const trimmed = cell.trim();
        if (!empty.has(trimmed)) columns[at]?.add(trimmed);
      }
    }
  }
  await ahead.return(false);

  // Its cells, which may be personal data, would become the names of fields.
  const at = header.names.findIndex((each, index) => columns[index]?.include(each.trim()));
  if (at >= 0 && options.header_line === undefined) {
    const cause = `this row looks like data and not a header: cell ${at + 1} is like those below it`;
    const remedy = `Add a header, or if it is one, set ${optionName("header_line")} to ${header.line}`;
    throw new WeirError("invalid_input", `${name}:${header.line}  ${cause}. ${remedy}`);
  }
  return columns.map(({ type }) => type);
}

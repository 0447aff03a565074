// Without a contract, a column has the type of most of its cells.

import { WeirError } from "../../errors/weir-error.js";
import type { CellType } from "./cell-type.js";
import type { Header, TableReading } from "./header.js";
import { Kinds } from "./kinds.js";
import { likelyCells } from "./row-decoder.js";
import { faultsUnder } from "./row-fault.js";
import { rowsOf, type Text } from "./rows.js";

const YEAR = /^(?:19|20)\d\d$/;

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

  // Its cells, which may be personal data, would become the names of fields. A year may well head numbers.
  const at = header.names.findIndex(
    (each, index) => !YEAR.test(each.trim()) && columns[index]?.include(each.trim()),
  );
  if (at >= 0 && options.header_line === undefined) {
    const cause = `this row looks like data and not a header: cell ${at + 1} is like those below it`;
    const remedy = `Add a header, or if it is one, set ${optionName("header_line")} to ${header.line}`;
    throw new WeirError("invalid_input", `${name}:${header.line}  ${cause}. ${remedy}`);
  }
  return columns.map(({ type }) => type);
}

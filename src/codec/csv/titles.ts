import { WeirError } from "../../errors/weir-error.js";
import type { Header, TableReading } from "./header.js";
import { Kinds } from "./kinds.js";
import { likelyCells } from "./row-decoder.js";
import { faultsUnder } from "./row-fault.js";
import type { Row } from "./tokenizer.js";

const trimmed = (row: Row): string[] => likelyCells(row).map((cell) => cell.trim());

/** Sorting a file puts its header among its rows, and those above it would be dropped as titles. */
export function refuseDataAsTitles(header: Header, { name, options, optionName }: TableReading): void {
  const { line, names, layout } = header;
  if (layout.titles.length === 0 || options.header_line !== undefined) return;
  const faultOf = faultsUnder(header);
  const body = layout.body.filter((row) => !faultOf(row)).map(trimmed);
  const columns = names.map(() => new Kinds());
  for (const cells of body) for (const [at, cell] of cells.entries()) if (cell !== "") columns[at]?.add(cell);

  const isData = (cells: string[]): boolean => {
    const filled = cells.filter((cell) => cell !== "").length;
    if (filled < 2 || filled * 2 <= names.length) return false;
    if (columns.some(({ areTelling }) => areTelling))
      return cells.some((cell, at) => columns[at]?.include(cell));
    // A label and its value are a usual title, even above two columns of text.
    return filled > 2 || body.length === 0;
  };
  const row = layout.titles.find((each) => !faultOf(each) && isData(trimmed(each)));
  if (row === undefined) return;
  const cause = `this row looks like data, but is above the header on line ${line}`;
  const remedy = `Move the header up, or to skip all that is above it, set ${optionName("header_line")} to ${line}`;
  throw new WeirError("invalid_input", `${name}:${row.line}  ${cause}. ${remedy}`);
}

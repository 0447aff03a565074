// Reads a CSV file as records: each row becomes JSON by the contract's types, and is then judged as any message is.

import { type Amend, amendByHeader } from "./amend.js";
import type { CellContext } from "./cell-context.js";
import { type CellType, cellTypeOf } from "./cell-type.js";
import { Converter } from "./converter.js";
import { holdsDeadLetters } from "./dead-letter-table.js";
import { ambiguous, withDoubts } from "./doubts.js";
import { unescapeFormula } from "./formula.js";
import { guessTypes } from "./guess.js";
import { type Header, readHeader, type TableReading } from "./header.js";
import { missingColumns } from "./header-check.js";
import { isBlank } from "./layout.js";
import type { RawRow } from "./raw-row.js";
import { likelyCells } from "./row-decoder.js";
import { type FaultOf, faultsUnder } from "./row-fault.js";
import { rowsOf, type Text, tooLong } from "./rows.js";
import { refuseDataAsTitles } from "./titles.js";
import type { Row } from "./tokenizer.js";

/** A dead letter holds its record several times over, and escaped. */
const DEAD_LETTER_FACTOR = 16;
const MOST_LISTED = 10;

export interface RowRecord {
  /** The row as JSON; with a fault, the row as it is in the file. */
  readonly bytes: Buffer;
  readonly line: number;
  readonly fault?: string;
  readonly row?: RawRow;
  readonly amend?: Amend;
}

export class Table {
  readonly header: Header;
  readonly #text: Text;
  readonly #reading: TableReading;
  readonly #context: CellContext;
  readonly #converter: Converter;
  readonly #amend: Amend;
  readonly #faultOf: FaultOf;
  readonly #holdsDeadLetters: boolean;

  static async open(text: Text, reading: TableReading): Promise<Table> {
    const header = await readHeader(text, reading, true);
    refuseDataAsTitles(header, reading);
    const isUntyped = reading.contracts.length === 0 && !holdsDeadLetters(header.names);
    return new Table(text, reading, header, isUntyped ? await guessTypes(text, header, reading) : []);
  }

  private constructor(text: Text, reading: TableReading, header: Header, guessed: readonly CellType[]) {
    const { contracts, options, optionName } = reading;
    const { columns, layout, names } = header;
    this.header = header;
    this.#text = text;
    this.#reading = reading;
    const noted = new Set<string>();
    const note = (said: string): void => {
      if (!noted.has(said)) reading.note(said);
      noted.add(said);
    };
    this.#holdsDeadLetters = holdsDeadLetters(names);
    // Spreadsheets write semicolons where the comma is the decimal mark, and dead letters may come from such a file.
    const presumesPoint = layout.delimiter !== ";" && !this.#holdsDeadLetters;
    this.#context = { options, optionName, presumesPoint, note, line: 0, doubts: [], survey: "not needed" };
    this.#faultOf = faultsUnder(header);
    const typed = columns.map((column) => ({
      ...column,
      type: guessed[column.index] ?? cellTypeOf(column.shapes),
    }));
    const roots = contracts.map(({ shape }) => shape);
    this.#converter = new Converter(typed, roots, this.#context);
    this.#amend = amendByHeader(columns, contracts, options.ignore_nulls ?? false);
    if (layout.header) this.#noteColumns();
  }

  async *records(): AsyncGenerator<RowRecord[]> {
    const { tokenizer, decoder, line, names } = this.header;
    const text = this.#text;
    const maxBytes = this.#reading.maxRowBytes * (this.#holdsDeadLetters ? DEAD_LETTER_FACTOR : 1);
    const next = async (): Promise<IteratorResult<Buffer, boolean>> => {
      const value = await text.next();
      return value ? { value } : { done: true, value: true };
    };
    const batches = rowsOf(tokenizer, { next }, maxBytes);
    let batch = await batches.next();
    let hasRows = false;
    for (; !batch.done; batch = await batches.next()) {
      // In a table of one column, `""` is how programs write an empty cell.
      const isData = (row: Row) =>
        row.line > line && (!isBlank(row) || (names.length === 1 && row.text === '""'));
      const rows = decoder.decode(batch.value.filter(isData));
      const records: RowRecord[] = [];
      for (const [at, row] of rows.entries()) {
        let record = this.#recordOf(row);
        if (this.#context.survey === "wanted") {
          await this.#survey(rows.slice(at), maxBytes);
          record = this.#recordOf(row);
        }
        records.push(record);
      }
      hasRows ||= records.length > 0;
      yield records;
    }
    if (!batch.value) throw tooLong(this.#reading.name, tokenizer, maxBytes);
    if (!hasRows) yield this.#headerAsRecord();
  }

  /** With no row to show it, a wrong header or an empty file would pass. */
  #headerAsRecord(): RowRecord[] {
    const { line, names } = this.header;
    const json = this.#converter.jsonOf([]);
    const amend: Amend = (findings) => this.#amend(findings).filter(({ code }) => code.endsWith("_column"));
    const isWrong = this.#reading.contracts.map(
      ({ judge }) => amend(judge(JSON.parse(json)).findings).length > 0,
    );
    if (isWrong.length === 0 || isWrong.includes(false)) return [];
    return [{ bytes: Buffer.from(json), line, row: { columns: names, cells: [] }, amend }];
  }

  /** The only date that shows the order may be the last, and so may one that contradicts the others. */
  async #survey(inHand: readonly Row[], maxBytes: number): Promise<void> {
    for (const row of inHand) if (!this.#faultOf(row)) this.#converter.observe(row.cells, row.line);
    const ahead = this.#text.ahead();
    for await (const rows of rowsOf(this.header.tokenizer.copy(), ahead, maxBytes)) {
      for (const row of rows) if (!this.#faultOf(row)) this.#converter.observe(likelyCells(row), row.line);
    }
    await ahead.return(false);
    this.#context.survey = "done";
  }

  #recordOf(given: Row): RowRecord {
    const { line, text } = given;
    const { names, columns } = this.header;
    const fault = this.#faultOf(given);
    if (fault !== undefined)
      return { bytes: Buffer.from(text, "latin1"), line, fault, row: { columns: names, cells: given.cells } };
    let row: RawRow = { columns: names, cells: given.cells };
    if (this.#holdsDeadLetters) {
      if (this.#reading.contracts.length === 0)
        return { bytes: Buffer.from(row.cells[names.length - 1] ?? ""), line };
      row = {
        columns: names.slice(0, columns.length),
        cells: row.cells.slice(0, columns.length).map(unescapeFormula),
      };
    }

    const context = this.#context;
    context.line = line;
    const bytes = Buffer.from(this.#converter.jsonOf(row.cells));
    if (text.includes("\n")) this.#doubtSwallowedRows(given);
    if (context.doubts.length === 0) return { bytes, line, row, amend: this.#amend };
    const doubts = context.doubts.splice(0);
    return { bytes, line, row, amend: (findings) => withDoubts(this.#amend(findings), doubts) };
  }

  /** Two stray quotes make one valid cell of the rows between them. */
  #doubtSwallowedRows({ text, cells }: Row): void {
    const { columns, layout } = this.header;
    const column = columns[cells.findIndex((cell) => cell.includes("\n"))];
    const isRow = (line: string) => line.split(layout.delimiter).length === cells.length;
    if (!column || cells.length === 1 || !text.split("\n").every(isRow)) return;
    const said = "has lines that look like rows. A stray quote may have joined them";
    this.#context.doubts.push(ambiguous({ ...column, shapes: [] }, "", said, "warning"));
  }

  #noteColumns(): void {
    const { contracts, note, optionName } = this.#reading;
    const { columns, names } = this.header;
    const list = (paths: string[]) =>
      paths.slice(0, MOST_LISTED).join(", ") + (paths.length > MOST_LISTED ? ", …" : "");
    const declared = columns.filter(({ isDeclared }) => isDeclared);
    const respelt = declared.filter(({ index, keys }) => names[index] !== keys.join("."));
    if (respelt.length > 0)
      note(`the header has another spelling of ${list(respelt.map(({ path }) => path))}`);
    const missing = missingColumns(columns, contracts).map(({ path }) => path);
    if (missing.length === 0) return;
    if (declared.length > 0) note(`no column for ${list(missing)}`);
    else
      note(
        `the header names no field of the contract (${optionName("delimiter")}, ${optionName("header_line")})`,
      );
  }
}

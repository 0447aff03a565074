import { unescapeFormula } from "../../codec/csv/formula.js";
import { readHeader } from "../../codec/csv/header.js";
import {
  deadLetterWriter,
  type Line,
  NO_COLUMN,
  recordWriter,
  type TableWriter,
} from "../../codec/csv/writer.js";
import type { CompiledContract } from "../../contract/compiled-contract.js";
import { WeirError } from "../../errors/weir-error.js";
import { DEFAULT_LIMITS } from "../../value/limits.js";
import type { Message, Origin } from "../ports.js";
import { openFile, tableText } from "./table-input.js";
import { widen } from "./widen.js";

/** Keys that are data would otherwise give each record a column of its own. */
const MOST_COLUMNS = 1000;

export interface TableSettings {
  readonly holdsDeadLetters?: boolean;
  readonly contracts?: readonly CompiledContract[] | undefined;
  readonly escapesFormulas?: boolean | undefined;
  /** Nobody reads the file before it is finished, so a later record can still add a column. */
  readonly mayGrow?: boolean;
}

export const delimiterFor = (name: string): string => (/\.tsv(\.gz)?$/i.test(name) ? "\t" : ",");

/** The columns of a CSV or TSV file that a sink adds to. */
export class TableFile {
  readonly #writer: TableWriter;
  readonly #delimiter: string;
  readonly #mayGrow: boolean;
  #columns: readonly string[] | undefined;
  #hasGrown = false;

  static async open(
    path: string,
    name: string,
    hasContent: boolean,
    settings: TableSettings,
  ): Promise<TableFile> {
    const delimiter = delimiterFor(name);
    const roots = (settings.contracts ?? []).map(({ shape }) => shape);
    const escapes = settings.holdsDeadLetters || (settings.escapesFormulas ?? false);
    const writer = settings.holdsDeadLetters
      ? deadLetterWriter(delimiter)
      : recordWriter(delimiter, roots, escapes);
    const written = hasContent ? await columnsIn(path, name, delimiter) : undefined;
    const columns = escapes ? written?.map(unescapeFormula) : written;
    const objection = columns && writer.objection(columns);
    if (objection) throw cannotAdd(name, objection);
    return new TableFile(writer, delimiter, settings.mayGrow ?? false, columns);
  }

  private constructor(
    writer: TableWriter,
    delimiter: string,
    mayGrow: boolean,
    columns: readonly string[] | undefined,
  ) {
    this.#writer = writer;
    this.#delimiter = delimiter;
    this.#mayGrow = mayGrow;
    this.#columns = columns;
  }

  /** Settles the columns. Undefined if the file has its header, or nothing gives it one. */
  headerFor(messages: readonly Message[], origin?: Origin): Buffer | undefined {
    if (this.#columns) return undefined;
    const values = messages.map(({ value }) => value);
    const columns = this.#writer.columnsFor(values, origin?.columns);
    if (columns.length === 0) return undefined;
    this.#columns = columns;
    return this.#writer.header(columns);
  }

  rowOf(value: Buffer | null): Line {
    if (this.#columns === undefined) return "a row needs a JSON object with a value in it";
    const line = this.#writer.row(value, this.#columns);
    if (line !== NO_COLUMN || !this.#mayGrow) return line;
    const known = this.#columns.map((name) => [name]);
    const wider = this.#writer.columnsFor([value], known);
    if (wider.length > MOST_COLUMNS) return `${line}, and is not widened past ${MOST_COLUMNS} columns`;
    this.#columns = wider;
    this.#hasGrown = true;
    return this.#writer.row(value, wider);
  }

  /** How many cells a row has now. */
  get width(): number {
    return this.#columns?.length ?? 0;
  }

  /** With the columns that were added. */
  get header(): Buffer | undefined {
    return this.#columns && this.#writer.header(this.#columns);
  }

  /** Gives the header, and the rows that came before them, the columns that were added. */
  async finish(path: string): Promise<void> {
    const columns = this.#columns;
    if (columns && this.#hasGrown)
      await widen(path, this.#writer.header(columns), this.#delimiter, columns.length);
  }
}

const cannotAdd = (name: string, cause: string): WeirError =>
  new WeirError("invalid_input", `cannot add to ${name}: ${cause}. Move it away, or name another file`);

async function columnsIn(
  path: string,
  name: string,
  delimiter: string,
): Promise<readonly string[] | undefined> {
  const input = await openFile(path, name);
  try {
    const text = await tableText(input, { options: {} });
    const reading = {
      name,
      contracts: [],
      options: { header_line: 1 },
      maxRowBytes: DEFAULT_LIMITS.maxBytes,
    };
    const { names, layout } = await readHeader(
      text,
      { ...reading, optionName: () => "the header", note() {} },
      false,
    );
    if (text.encoding === "UTF-16") throw cannotAdd(name, "it is in UTF-16");
    if (layout.delimiter !== delimiter && names.length > 1) throw cannotAdd(name, "it has another delimiter");
    return names;
  } finally {
    await input.close();
  }
}

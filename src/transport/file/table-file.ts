import { unescapeFormula } from "../../codec/csv/formula.js";
import { readHeader } from "../../codec/csv/header.js";
import { deadLetterWriter, type Line, recordWriter, type TableWriter } from "../../codec/csv/writer.js";
import type { CompiledContract } from "../../contract/compiled-contract.js";
import { WeirError } from "../../errors/weir-error.js";
import { DEFAULT_LIMITS } from "../../value/limits.js";
import type { Message, Origin } from "../ports.js";
import { openFile, tableText } from "./table-input.js";

export interface TableSettings {
  readonly holdsDeadLetters?: boolean;
  readonly contracts?: readonly CompiledContract[] | undefined;
  readonly escapesFormulas?: boolean | undefined;
  /** Its rows come from several tables, so the first one's columns may not be enough. */
  readonly hasManyOrigins?: boolean;
}

/** The columns of a CSV or TSV file that a sink adds to. */
export class TableFile {
  readonly #writer: TableWriter;
  readonly #settings: TableSettings;
  #columns: readonly string[] | undefined;

  static async open(
    path: string,
    name: string,
    hasContent: boolean,
    settings: TableSettings,
  ): Promise<TableFile> {
    const delimiter = /\.tsv$/i.test(name) ? "\t" : ",";
    const roots = (settings.contracts ?? []).map(({ shape }) => shape);
    const escapes = settings.holdsDeadLetters || (settings.escapesFormulas ?? false);
    const writer = settings.holdsDeadLetters
      ? deadLetterWriter(delimiter)
      : recordWriter(delimiter, roots, escapes);
    const written = hasContent ? await columnsIn(path, name, delimiter) : undefined;
    const columns = escapes ? written?.map(unescapeFormula) : written;
    const objection = columns && writer.objection(columns);
    if (objection) throw cannotAdd(name, objection);
    return new TableFile(writer, settings, columns);
  }

  private constructor(writer: TableWriter, settings: TableSettings, columns: readonly string[] | undefined) {
    this.#writer = writer;
    this.#settings = settings;
    this.#columns = columns;
  }

  /** Settles the columns. Undefined if the file has its header, or nothing gives it one. */
  headerFor(messages: readonly Message[], origin?: Origin): Buffer | undefined {
    if (this.#columns) return undefined;
    const values = messages.map(({ value }) => value);
    const own = this.#writer.columnsFor(values, origin?.columns);
    const { hasManyOrigins, holdsDeadLetters } = this.#settings;
    const others = hasManyOrigins && !holdsDeadLetters ? this.#writer.columnsFor([], undefined) : [];
    if (own.length === 0) return undefined;
    this.#columns = [...own, ...others.filter((name) => !own.includes(name))];
    return this.#writer.header(this.#columns);
  }

  rowOf(value: Buffer | null): Line {
    return this.#columns
      ? this.#writer.row(value, this.#columns)
      : "a row needs a JSON object with a value in it";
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

import { WeirError } from "../../errors/weir-error.js";
import type { Finding } from "../../value/violation.js";
import { type Column, columnsOf, FieldFinder, tidy } from "./columns.js";
import { DEAD_LETTER_COLUMNS, holdsDeadLetters } from "./dead-letter-table.js";
import { missingColumns, repeatedColumns, type TableContract, unexpectedColumns } from "./header-check.js";
import { detectLayout, isSpacedOut, type Layout } from "./layout.js";
import { type CsvOptions, DELIMITERS, type OptionName } from "./options.js";
import { RowDecoder } from "./row-decoder.js";
import { type Text, tooLong } from "./rows.js";
import { Tokenizer } from "./tokenizer.js";

const SAMPLE_BYTES = 256 * 1024;

export interface TableReading {
  readonly name: string;
  /** None leaves the columns' types to be guessed. */
  readonly contracts: readonly TableContract[];
  readonly options: CsvOptions;
  readonly optionName: OptionName;
  readonly maxRowBytes: number;
  /** Hears what was detected. It is never told a cell's text. */
  note(text: string): void;
}

export interface Header {
  readonly line: number;
  /** As written, without the empty ones at the end. */
  readonly names: readonly string[];
  readonly columns: readonly Column[];
  readonly layout: Layout;
  /** It has the file's start, and has given no row yet. */
  readonly tokenizer: Tokenizer;
  readonly decoder: RowDecoder;
}

/** Reads no further than it takes to be sure of the header, and with `wantsRow` of one row below it. */
export async function readHeader(text: Text, reading: TableReading, wantsRow: boolean): Promise<Header> {
  const { name, options, optionName, contracts } = reading;
  const finder = new FieldFinder(contracts.map(({ shape }) => shape));
  const { sample, layout } = await sampleOf(text, reading, finder, wantsRow);
  const { header, delimiter } = layout;
  if (header === undefined && options.header_line !== undefined) {
    const message = `${name}:${options.header_line}  ${optionName("header_line")} names a line on which no row starts`;
    throw new WeirError("invalid_input", message);
  }
  const trims = options.trim ?? isSpacedOut(layout);
  if (header) reading.note(describe(layout, trims && !options.trim, text.encoding, optionName));

  const decoder = new RowDecoder(text.encoding, optionName, reading.note);
  const [decoded] = decoder.decode(header ? [header, ...layout.body] : []);
  if (decoded?.fault !== undefined)
    throw new WeirError("invalid_input", `${name}:${decoded.line}  the header is not CSV: ${decoded.fault}`);
  const cells = decoded?.cells ?? [];
  const names = cells.slice(0, cells.findLastIndex((cell) => tidy(cell) !== "") + 1);
  const fields = holdsDeadLetters(names) ? names.slice(0, -DEAD_LETTER_COLUMNS.length) : names;
  const tokenizer = new Tokenizer(delimiter, trims);
  tokenizer.add(sample);
  return { line: header?.line ?? 1, names, columns: columnsOf(fields, finder), layout, tokenizer, decoder };
}

export function checkHeader({ columns }: Header, contracts: readonly TableContract[]): Finding[] {
  return [
    ...missingColumns(columns, contracts),
    ...repeatedColumns(columns),
    ...unexpectedColumns(columns, contracts),
  ];
}

async function sampleOf(text: Text, reading: TableReading, finder: FieldFinder, wantsRow: boolean) {
  const { name, maxRowBytes } = reading;
  const options = { ...reading.options, usual: /\.(tsv|tab)(\.gz)?$/i.test(name) ? "\t" : "," };
  const pieces: Buffer[] = [];
  for (let [size, lookAt] = [0, 0]; ; ) {
    const chunk = await text.next();
    if (chunk) pieces.push(chunk);
    size += chunk?.length ?? 0;
    if (chunk && size < lookAt) continue;
    lookAt = size < SAMPLE_BYTES ? 0 : Math.min(size * 2, maxRowBytes + 1);
    const sample = Buffer.concat(pieces);
    const layout = detectLayout(sample, chunk === undefined, finder, options);
    const { header, body, isSure, isFull } = layout;
    const hasEnough = (isSure || (text.isLive && body.length > 0)) && (body.length > 0 || !wantsRow);
    if (!chunk || (header && (hasEnough || isFull || size >= SAMPLE_BYTES))) return { sample, layout };
    if (isFull && options.header_line !== undefined) return { sample, layout };
    if (size <= maxRowBytes) continue;
    if (header) return { sample, layout };
    const tokenizer = new Tokenizer(layout.delimiter);
    tokenizer.add(sample);
    while (tokenizer.take(1000, false).length > 0);
    throw tooLong(name, tokenizer, maxRowBytes);
  }
}

function describe(
  layout: Layout,
  isSpaced: boolean,
  encoding: string | undefined,
  optionName: OptionName,
): string {
  const { delimiter, header } = layout;
  const titles = layout.titles.length;
  const named = Object.entries(DELIMITERS).find(([, sign]) => sign === delimiter)?.[0];
  const above = titles === 1 ? "1 row above it is" : `${titles} rows above it are`;
  return [
    `CSV with ${named ? `${named}s` : JSON.stringify(delimiter)}`,
    ...(encoding ? [`in ${encoding}`] : []),
    ...(isSpaced ? [`spaces around cells dropped (${optionName("trim")})`] : []),
    `header on line ${header?.line}${titles > 0 ? `; ${above} skipped (${optionName("header_line")})` : ""}`,
  ].join(", ");
}

import { type FieldFinder, tidy } from "./columns.js";
import { type CsvOptions, DELIMITERS, delimiterOf } from "./options.js";
import { likelyCells } from "./row-decoder.js";
import { type Row, Tokenizer } from "./tokenizer.js";

/** The header is looked for among this many rows. */
export const SAMPLE_ROWS = 100;
const SEP_LINE = /^"?sep=(.)"?[,;\t|]*[\r\n]/i;
/** A longer cell is not a field's name, and is not worth folding. */
const LONGEST_NAME = 1024;

export interface Layout {
  readonly delimiter: string;
  /** Undefined if the sample has no row that could be one. */
  readonly header: Row | undefined;
  /** The first rows that are not blank, below the header. */
  readonly body: readonly Row[];
  /** The rows above the header that are not blank. */
  readonly titles: readonly Row[];
  /** The header names fields enough that more of the file would change nothing. */
  readonly isSure: boolean;
  /** The sample had as many rows as are looked at. */
  readonly isFull: boolean;
}

interface Candidate extends Layout {
  /** Compared in order; higher is better. */
  readonly merits: readonly number[];
}

/** Ctrl-Z ends the files of some old programs. */
const isEmpty = (cell: string): boolean => cell === "" || cell === "\x1a" || tidy(cell) === "";
export const isBlank = ({ cells, fault }: Row): boolean => fault === undefined && cells.every(isEmpty);
const filled = ({ cells }: Row): number => cells.filter((cell) => !isEmpty(cell)).length;

/** Finds the delimiter and the header: by the contract's field names, and failing that by the table's form. */
export function detectLayout(
  sample: Buffer,
  isLast: boolean,
  finder: FieldFinder,
  options: CsvOptions & { readonly usual: string },
): Layout {
  const named = SEP_LINE.exec(sample.toString("latin1", 0, 256))?.[1];
  const given = delimiterOf(options.delimiter ?? named ?? "");
  const delimiters = given ? [given] : [...new Set([options.usual, ...Object.values(DELIMITERS)])];
  const candidates = delimiters.map((delimiter) => {
    const tokenizer = new Tokenizer(delimiter);
    tokenizer.add(sample);
    const most = SAMPLE_ROWS + (options.header_line ?? 0);
    const all = tokenizer.take(most, isLast);
    const rows = all.slice(named === undefined ? 0 : 1).filter((row) => !isBlank(row));
    return { ...candidateOf(rows, finder, options.header_line), delimiter, isFull: all.length === most };
  });
  return candidates.reduce((best, other) => (isBetter(other, best) ? other : best));
}

function isBetter({ merits }: Candidate, best: Candidate): boolean {
  const at = merits.findIndex((merit, index) => merit !== best.merits[index]);
  return at >= 0 && (merits[at] ?? 0) > (best.merits[at] ?? 0);
}

function candidateOf(
  rows: readonly Row[],
  finder: FieldFinder,
  headerLine: number | undefined,
): Omit<Candidate, "delimiter" | "isFull"> {
  const matches = rows.map((row) =>
    headerLine === undefined || row.line === headerLine ? fieldsIn(row, finder) : 0,
  );
  const at =
    headerLine === undefined ? headerAmong(rows, matches) : rows.findIndex(({ line }) => line === headerLine);
  const header = rows[at];
  if (header === undefined) return { header, body: [], titles: [], isSure: false, merits: [-1] };
  const body = rows.slice(at + 1);
  const width = header.cells.length;
  const fitting =
    width > 1 ? body.filter(({ cells, fault }) => !fault && cells.length === width).length + 1 : 0;
  const matched = matches[at] ?? 0;
  const fields = new Set(finder.roots.flatMap(({ fieldNames }) => fieldNames)).size;
  const isSure = headerLine !== undefined || matched * 2 > Math.max(fields, filled(header));
  return { header, body, titles: rows.slice(0, at), isSure, merits: [matched, fitting, width] };
}

function fieldsIn(row: Row, finder: FieldFinder): number {
  if (row.fault !== undefined || finder.roots.length === 0) return 0;
  const names = likelyCells(row).filter((cell) => cell.length <= LONGEST_NAME);
  const columns = names.map((name, index) => finder.columnOf(name, index));
  return new Set(columns.filter(({ isDeclared }) => isDeclared).map(({ path }) => path)).size;
}

function headerAmong(rows: readonly Row[], matches: readonly number[]): number {
  const byForm = headerByForm(rows);
  const most = Math.max(0, ...matches);
  // Where two exports were joined, the first header may be the narrower.
  const isAllNames = (count: number, at: number) => count > 1 && count === filled(rows[at] as Row);
  const byNames = matches.findIndex((count, at) => count * 2 > most || isAllNames(count, at));
  const row = rows[byNames];
  if (row === undefined) return byForm;
  // A cell of data that happens to be a field's name must not turn the rows above it into titles.
  return most > 1 || byNames <= byForm || filled(row) === 1 ? byNames : byForm;
}

/** The first row that is about as full as the table's rows are. A title is not. */
function headerByForm(rows: readonly Row[]): number {
  const counts = rows.map(filled).sort((a, b) => a - b);
  const typical = counts[counts.length >> 1] ?? 0;
  return rows.findIndex(
    (row) => row.cells.length >= typical && filled(row) + Number(row.cells[0] === "") > typical / 2,
  );
}

/** Whether a space follows every delimiter, as in `a, b, c`. */
export function isSpacedOut({ header, body, delimiter }: Layout): boolean {
  const isSpaced = ({ text, cells }: Row) =>
    text.includes(`${delimiter} `) &&
    cells.slice(1).every((cell) => cell === "" || cell[0] === " " || text.includes(`${delimiter} "`));
  return header !== undefined && isSpaced(header) && body.filter(isSpaced).length * 2 >= body.length;
}

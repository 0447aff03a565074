// csv-parse is the tests' second opinion, but cannot do this job: after a stray quote it drops the rows that
// follow or changes the cell, and it counts a quoted CRLF as two lines.

export interface Row {
  /** Where it starts. */
  readonly line: number;
  readonly cells: string[];
  /** As in the file, without its line end. */
  readonly text: string;
  /** Why it is not a row of CSV. Its cells are then only its line, cut at each delimiter. */
  readonly fault?: string | undefined;
}

export const MAX_CELLS = 65_536;
/** A longer unfinished row is scanned again only when it has grown by half, which keeps the time linear. */
const LONG_ROW = 1024 * 1024;
const [LINE_FEED, CARRIAGE_RETURN, SPACE, QUOTE] = [0x0a, 0x0d, 0x20, 0x22];
const LINE_END = /\r\r?\n|\r|\n/g;

/** Finds the next place of one character, without searching the same stretch twice. */
function finder(text: string, character: string): (from: number) => number {
  let found = -1;
  return (from) => {
    if (found < from) found = text.indexOf(character, from);
    if (found < 0) found = text.length;
    return found;
  };
}

/** Not `trim`, for which the byte 0xA0 inside a UTF-8 character is a space. */
function withoutSpaces(cell: string): string {
  let [start, end] = [0, cell.length];
  while (cell.charCodeAt(start) === SPACE) start++;
  while (end > start && cell.charCodeAt(end - 1) === SPACE) end--;
  return cell.slice(start, end);
}

interface Scanned {
  readonly cells: string[];
  /** Where the row's line end is. */
  readonly end: number;
  readonly fault?: string;
}

/** Cuts bytes into rows. Its text has one character for each byte, so that the encoding can be decided later. */
export class Tokenizer {
  readonly #delimiter: string;
  readonly #trims: boolean;
  #text = "";
  #line = 1;
  #scanAgainAt = 0;
  #isInQuote = false;

  constructor(delimiter: string, trims = false) {
    this.#delimiter = delimiter;
    this.#trims = trims;
  }

  /** What is left when `take` gives nothing. */
  get unfinished(): { readonly bytes: number; readonly line: number; readonly isInQuote: boolean } {
    return { bytes: this.#text.length, line: this.#line, isInQuote: this.#isInQuote };
  }

  /** One that goes on from the same place. */
  copy(): Tokenizer {
    const copy = new Tokenizer(this.#delimiter, this.#trims);
    [copy.#text, copy.#line] = [this.#text, this.#line];
    return copy;
  }

  add(bytes: Buffer): void {
    this.#text += bytes.toString("latin1");
  }

  /** The next whole rows. `isLast` says that no more will be added. */
  take(most: number, isLast: boolean, maxBytes = Number.POSITIVE_INFINITY): Row[] {
    const text = this.#text;
    const rows: Row[] = [];
    if (!isLast && text.length < Math.min(this.#scanAgainAt, maxBytes)) return rows;
    const [feed, carriage, quote] = [finder(text, "\n"), finder(text, "\r"), finder(text, '"')];
    let start = 0;
    while (start < text.length && rows.length < most) {
      this.#isInQuote = false;
      const lineEnd = Math.min(feed(start), carriage(start));
      if (lineEnd === text.length && !isLast) break;
      const row =
        quote(start) < lineEnd
          ? this.#scanQuoted(start, isLast)
          : { cells: this.#split(text.slice(start, lineEnd)), end: lineEnd };
      const next = row && afterLineEnd(text, row.end, isLast);
      if (row === undefined || next === undefined) break;
      const fault = row.cells.length > MAX_CELLS ? `it has more than ${MAX_CELLS} cells` : row.fault;
      const whole = text.slice(start, row.end);
      rows.push({ line: this.#line, cells: row.cells, text: whole, fault });
      this.#line += row.end > lineEnd ? whole.split(LINE_END).length : 1;
      start = next;
    }
    this.#text = text.slice(start);
    this.#scanAgainAt = rows.length === 0 && text.length > LONG_ROW ? text.length * 1.5 : 0;
    return rows;
  }

  #split(line: string): string[] {
    const cells = line.split(this.#delimiter, MAX_CELLS + 1);
    return this.#trims ? cells.map(withoutSpaces) : cells;
  }

  /** Undefined if the row may not have ended. A quote is special only at the start of a cell. */
  #scanQuoted(start: number, isLast: boolean): Scanned | undefined {
    const text = this.#text;
    const delimiter = this.#delimiter.charCodeAt(0);
    const cells: string[] = [];
    for (let at = start; ; at++) {
      const opening = afterSpaces(text, at, delimiter);
      if (text.charCodeAt(opening) === QUOTE) {
        let closing = text.indexOf('"', opening + 1);
        let hasEscapes = false;
        for (; closing >= 0 && text.charCodeAt(closing + 1) === QUOTE; hasEscapes = true)
          closing = text.indexOf('"', closing + 2);
        this.#isInQuote = closing < 0;
        if (closing < 0)
          return isLast
            ? this.#broken(start, opening, `the quote of cell ${cells.length + 1} is never closed`)
            : undefined;
        at = afterSpaces(text, closing + 1, delimiter);
        if (!endsCell(text, at, delimiter)) {
          const fault = `cell ${cells.length + 1} has a quote that is not closed, or one inside it that is not doubled`;
          return this.#broken(start, opening, fault);
        }
        const cell = text.slice(opening + 1, closing);
        cells.push(hasEscapes ? cell.replaceAll('""', '"') : cell);
      } else {
        const from = at;
        while (!endsCell(text, at, delimiter)) at++;
        cells.push(this.#trims ? withoutSpaces(text.slice(from, at)) : text.slice(from, at));
      }
      if (text.charCodeAt(at) !== delimiter) return { cells, end: at };
      if (cells.length > MAX_CELLS) return { cells, end: lineEndFrom(text, at) };
    }
  }

  /** It ends with the line on which the quote opened, so that a stray quote costs one row. */
  #broken(start: number, opening: number, fault: string): Scanned {
    const end = lineEndFrom(this.#text, opening);
    return { cells: this.#split(this.#text.slice(start, end)), end, fault };
  }
}

function afterSpaces(text: string, from: number, delimiter: number): number {
  let at = from;
  while (delimiter !== SPACE && text.charCodeAt(at) === SPACE) at++;
  return at;
}

function endsCell(text: string, at: number, delimiter: number): boolean {
  if (at >= text.length) return true;
  const code = text.charCodeAt(at);
  return code === delimiter || code === LINE_FEED || code === CARRIAGE_RETURN;
}

function lineEndFrom(text: string, from: number): number {
  let at = from;
  while (!endsCell(text, at, LINE_FEED)) at++;
  return at;
}

/** Undefined while more could be part of the line end. CR CR LF is CRLF written through Windows' text mode. */
function afterLineEnd(text: string, end: number, isLast: boolean): number | undefined {
  let at = end;
  while (at < end + 2 && text.charCodeAt(at) === CARRIAGE_RETURN) at++;
  if (text.charCodeAt(at) === LINE_FEED) return at + 1;
  return at >= text.length && !isLast ? undefined : end + 1;
}

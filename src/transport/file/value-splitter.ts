import { type FileRecord, isSpace, Pieces, type Splitter } from "./splitter.js";

const [QUOTE, COMMA, BACKSLASH] = [0x22, 0x2c, 0x5c];
const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];

/** Where the reader stands between records. */
type Gap = "outside" | "before first item" | "after item" | "after comma";

/** JSON over many lines: each value at the top is a record, or each item of an array at the top. */
export class ValueSplitter implements Splitter {
  readonly #lineEnd: number;
  readonly #opensArrays: boolean;
  readonly #pieces = new Pieces();
  #gap: Gap = "outside";
  #line = 1;
  /** The line on which the record in hand began; 0 between records. */
  #startLine = 0;
  #startColumn = 0;
  #column = 0;
  #lastRecordLine = 0;
  #depth = 0;
  #inString = false;
  #escaped = false;

  constructor(lineEnd: number, opensArrays: boolean) {
    this.#lineEnd = lineEnd;
    this.#opensArrays = opensArrays;
  }

  get unfinished() {
    return { bytes: this.#pieces.size, line: this.#startLine };
  }

  push(chunk: Buffer): FileRecord[] {
    const records: FileRecord[] = [];
    let start = 0;
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at] as number;
      this.#column++;
      if (this.#startLine > 0 && this.#endsBefore(byte))
        records.push(this.#finish(chunk.subarray(start, at)));
      if (this.#startLine === 0 && this.#begins(byte, records)) start = at;
      if (this.#startLine > 0 && this.#endsWith(byte))
        records.push(this.#finish(chunk.subarray(start, at + 1)));
      if (byte === this.#lineEnd) [this.#line, this.#column] = [this.#line + 1, 0];
    }
    if (this.#startLine > 0) this.#pieces.add(chunk.subarray(start));
    return records;
  }

  end(): FileRecord[] {
    const cutInRecord = this.#depth > 0 || this.#inString;
    const records = this.#startLine > 0 ? [this.#finish(Buffer.alloc(0))] : [];
    if (this.#gap !== "outside" && !cutInRecord)
      records.push(this.#fault("", "the file ends before its array is closed"));
    return records;
  }

  /** Steps over the array's own punctuation, and says whether a record starts at this byte. */
  #begins(byte: number, records: FileRecord[]): boolean {
    const gap = this.#gap;
    if (isSpace(byte)) return false;
    if (gap === "outside" && byte === OPEN_ARRAY && this.#opensArrays) this.#gap = "before first item";
    else if (gap !== "outside" && byte === COMMA) {
      if (gap !== "after item") records.push(this.#fault(",", "a comma with no item before it"));
      this.#gap = "after comma";
    } else if (gap !== "outside" && byte === CLOSE_ARRAY) {
      if (gap === "after comma") records.push(this.#fault("]", "a comma after the last item"));
      this.#gap = "outside";
    } else {
      if (gap === "after item") records.push(this.#fault("", "no comma between two items"));
      [this.#startLine, this.#startColumn] = [this.#line, this.#column];
    }
    return this.#startLine > 0;
  }

  /** Anything that is not a string, an array or an object runs to the end of its line or item. */
  #endsBefore(byte: number): boolean {
    if (this.#depth > 0 || this.#inString) return false;
    return byte === this.#lineEnd || (this.#gap !== "outside" && (byte === COMMA || byte === CLOSE_ARRAY));
  }

  #endsWith(byte: number): boolean {
    if (this.#inString) {
      // A string cannot hold a line break, so one that is never closed spoils only its own record.
      this.#inString = byte !== this.#lineEnd && (this.#escaped || byte !== QUOTE);
      this.#escaped = !this.#escaped && byte === BACKSLASH;
      return !this.#inString && this.#depth === 0;
    }
    if (byte === QUOTE) this.#inString = true;
    else if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) this.#depth++;
    else if (byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) return --this.#depth <= 0;
    return false;
  }

  #finish(last: Buffer): FileRecord {
    const record = {
      bytes: this.#pieces.takeWith(last),
      line: this.#startLine,
      ...(this.#startLine === this.#lastRecordLine && { column: this.#startColumn }),
    };
    this.#lastRecordLine = this.#startLine;
    this.#startLine = 0;
    this.#depth = 0;
    if (this.#gap !== "outside") this.#gap = "after item";
    return record;
  }

  #fault(text: string, fault: string): FileRecord {
    return { bytes: Buffer.from(text), line: this.#line, column: this.#column, fault };
  }
}

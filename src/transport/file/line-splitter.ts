import { CARRIAGE_RETURN, type FileRecord, isSpace, Pieces, type Splitter } from "./splitter.js";

/** JSON Lines: each line that is not blank is a record, so a broken one cannot take its neighbours along. */
export class LineSplitter implements Splitter {
  readonly #lineEnd: number;
  readonly #pieces = new Pieces();
  #line = 1;

  constructor(lineEnd: number) {
    this.#lineEnd = lineEnd;
  }

  get unfinished() {
    return { bytes: this.#pieces.size, line: this.#line };
  }

  push(chunk: Buffer): FileRecord[] {
    const records: FileRecord[] = [];
    let start = 0;
    for (let end = chunk.indexOf(this.#lineEnd); end >= 0; end = chunk.indexOf(this.#lineEnd, start)) {
      this.#finish(chunk.subarray(start, end), records);
      start = end + 1;
    }
    this.#pieces.add(chunk.subarray(start));
    return records;
  }

  end(): FileRecord[] {
    const records: FileRecord[] = [];
    this.#finish(Buffer.alloc(0), records);
    return records;
  }

  #finish(last: Buffer, records: FileRecord[]): void {
    let bytes = this.#pieces.takeWith(last);
    while (bytes.at(-1) === CARRIAGE_RETURN) bytes = bytes.subarray(0, -1);
    const line = this.#line++;
    if (!bytes.every(isSpace)) records.push({ bytes, line });
  }
}

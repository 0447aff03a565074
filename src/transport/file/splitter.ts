export interface FileRecord {
  readonly bytes: Buffer;
  readonly line: number;
  /** In bytes, from 1. Set when another record began on the same line. */
  readonly column?: number;
  /** Set when the bytes are not a record but what is wrong between records. */
  readonly fault?: string;
}

/** Cuts a stream of UTF-8 into records, without parsing them. */
export interface Splitter {
  push(chunk: Buffer): FileRecord[];
  end(): FileRecord[];
  /** The record that has begun and not ended. */
  readonly unfinished: { readonly bytes: number; readonly line: number };
}

export const LINE_FEED = 0x0a;
export const CARRIAGE_RETURN = 0x0d;

export const isSpace = (byte: number | undefined): boolean =>
  byte === 0x20 || byte === 0x09 || byte === LINE_FEED || byte === CARRIAGE_RETURN;

/** The pieces of a record that spans chunks. */
export class Pieces {
  #pieces: Buffer[] = [];
  size = 0;

  add(piece: Buffer): void {
    if (piece.length === 0) return;
    this.#pieces.push(piece);
    this.size += piece.length;
  }

  takeWith(last: Buffer): Buffer {
    if (this.size === 0) return last;
    const whole = Buffer.concat([...this.#pieces, last]);
    this.#pieces = [];
    this.size = 0;
    return whole;
  }
}

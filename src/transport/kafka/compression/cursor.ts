/** Reads a frame's fields in turn, and refuses to pass the end of the data. */
export class Cursor {
  position = 0;
  readonly #data: Buffer;

  constructor(data: Buffer) {
    this.#data = data;
  }

  get atEnd(): boolean {
    return this.position === this.#data.length;
  }

  /** Gives the position that it left. */
  skip(length: number): number {
    const start = this.position;
    if (length > this.#data.length - start) throw new Error("it is cut short");
    this.position += length;
    return start;
  }

  take(length: number): Buffer {
    return this.#data.subarray(this.skip(length), this.position);
  }

  byte(): number {
    return this.#data[this.skip(1)] ?? 0;
  }

  /** An unsigned integer. Past 2^53 it is rounded, which no comparison with a bound can notice. */
  littleEndian(length: number): number {
    let value = 0;
    for (let place = 0; place < length; place++) value += this.byte() * 256 ** place;
    return value;
  }
}

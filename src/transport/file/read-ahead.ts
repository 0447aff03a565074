/** The start of a stream, held until it is used up. */
export class ReadAhead {
  bytes: Buffer = Buffer.alloc(0);
  readonly #chunks: AsyncIterator<Buffer>;

  constructor(chunks: AsyncIterable<Buffer>) {
    this.#chunks = chunks[Symbol.asyncIterator]();
  }

  /** False if the stream ends before `bytes` is this long. */
  async fill(length: number): Promise<boolean> {
    const pieces = [this.bytes];
    for (let held = this.bytes.length; held < length; ) {
      const { done, value } = await this.#chunks.next();
      if (done) break;
      pieces.push(value);
      held += value.length;
    }
    if (pieces.length > 1) this.bytes = Buffer.concat(pieces);
    return this.bytes.length >= length;
  }

  /** It waits for no more than it needs, as a followed file may hold one short line. */
  async startsWith(prefix: Buffer): Promise<boolean> {
    for (const [at, byte] of prefix.entries()) {
      if (!(await this.fill(at + 1)) || this.bytes[at] !== byte) return false;
    }
    return true;
  }

  async *rest(): AsyncGenerator<Buffer> {
    yield this.bytes;
    yield* { [Symbol.asyncIterator]: () => this.#chunks };
  }
}

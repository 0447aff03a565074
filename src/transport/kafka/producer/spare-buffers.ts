/** Smaller ones are not worth keeping, and larger ones are rare. */
const [SMALLEST, LARGEST] = [32 * 1024, 1024 * 1024];
const MAX_SPARE_BYTES = 8 * 1024 * 1024;

/** Buffers to use again. V8 counts each new one towards its next full collection, however briefly it lives. */
export class SpareBuffers {
  /** The longest unused comes first. */
  readonly #spare: Buffer[] = [];
  #spareBytes = 0;

  /** At least `size` bytes, of any content. */
  take(size: number): Buffer {
    if (!isWorthKeeping(size)) return Buffer.allocUnsafe(size);
    const rounded = 2 ** Math.ceil(Math.log2(size));
    const at = this.#spare.findLastIndex(({ length }) => length === rounded);
    return at < 0 ? Buffer.allocUnsafeSlow(rounded) : this.#remove(at);
  }

  /** Only for a buffer from `take` that nothing will read again. */
  giveBack(buffer: Buffer): void {
    if (!isWorthKeeping(buffer.length)) return;
    this.#spare.push(buffer);
    this.#spareBytes += buffer.length;
    while (this.#spareBytes > MAX_SPARE_BYTES) this.#remove(0);
  }

  #remove(at: number): Buffer {
    const [buffer] = this.#spare.splice(at, 1) as [Buffer];
    this.#spareBytes -= buffer.length;
    return buffer;
  }
}

const isWorthKeeping = (size: number): boolean => size >= SMALLEST && size <= LARGEST;

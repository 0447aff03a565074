const SIZE_BYTES = 4;

/** Puts a socket's reads together into Kafka's answers, each of which comes behind its size. */
export class Frames {
  readonly #onFrame: (frame: Buffer) => void;
  readonly #size = Buffer.alloc(SIZE_BYTES);
  /** The size, and then the frame that it announced. */
  #filling = this.#size;
  #filled = 0;

  constructor(onFrame: (frame: Buffer) => void) {
    this.#onFrame = onFrame;
  }

  /** Keeps nothing of `bytes`, so the socket may read into them again. Throws for a size below 0. */
  add(bytes: Buffer, length: number): void {
    for (let at = 0; at < length || this.#filling.length === 0; ) {
      const copied = bytes.copy(this.#filling, this.#filled, at, length);
      at += copied;
      this.#filled += copied;
      if (this.#filled < this.#filling.length) return;
      const full = this.#filling;
      this.#filling = full === this.#size ? Buffer.allocUnsafe(full.readInt32BE()) : this.#size;
      this.#filled = 0;
      if (full !== this.#size) this.#onFrame(full);
    }
  }
}

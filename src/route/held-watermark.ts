import type { Watermark } from "../transport/transport.js";

/** Keeps a watermark back while a sink has only staged what it confirmed: a crash would lose those records. */
export class HeldWatermark implements Watermark {
  readonly #kept: Watermark;
  #holds = false;
  #latest: string | undefined;

  constructor(kept: Watermark) {
    this.#kept = kept;
  }

  hold(): void {
    this.#holds = true;
  }

  read(): Promise<string | undefined> {
    return this.#kept.read();
  }

  async advance(mark: string): Promise<void> {
    if (this.#holds) this.#latest = mark;
    else await this.#kept.advance(mark);
  }

  async release(): Promise<void> {
    if (this.#latest !== undefined) await this.#kept.advance(this.#latest);
    this.#latest = undefined;
  }
}

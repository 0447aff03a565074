import type { Watermark } from "../transport/transport.js";
import type { RunSummary } from "./summary.js";

/** A run's watermark: where it stood, where it stands, and whether it may still move. */
export class RunMark implements Watermark {
  readonly #kept: Watermark;
  #isPinned = false;
  /** Null until the source has read it. */
  places: RunSummary["watermark"] = null;

  constructor(kept: Watermark) {
    this.#kept = kept;
  }

  /** For a record that is kept nowhere but at its source, which the next run must read again. True at the first call. */
  pin(): boolean {
    const wasPinned = this.#isPinned;
    this.#isPinned = true;
    return !wasPinned;
  }

  async read(): Promise<string | undefined> {
    const mark = await this.#kept.read();
    this.places ??= { before: mark || null, after: mark || null };
    return mark;
  }

  async advance(mark: string): Promise<void> {
    // A source may take its mark back to where it began, which passes nothing.
    if (this.#isPinned && mark !== (this.places?.before ?? "")) return;
    await this.#kept.advance(mark);
    this.places = { before: this.places?.before ?? null, after: mark || null };
  }
}

import { createHash } from "node:crypto";
import type { Watermark } from "../transport/transport.js";
import type { RunSummary } from "./summary.js";

const LONGEST_SHOWN = 120;

/** A run's watermark: where it stood, where it stands, and whether it may still move. */
export class RunMark implements Watermark {
  readonly #kept: Watermark;
  #isPinned = false;
  /** Undefined until the source has read it, and empty for none. */
  #before: string | undefined;
  #after: string | undefined;

  constructor(kept: Watermark) {
    this.#kept = kept;
  }

  get places(): RunSummary["watermark"] {
    if (this.#before === undefined) return null;
    return { before: shown(this.#before), after: shown(this.#after ?? this.#before) };
  }

  /** For a record that is kept nowhere but at its source, which the next run must read again. True at the first call. */
  pin(): boolean {
    const wasPinned = this.#isPinned;
    this.#isPinned = true;
    return !wasPinned;
  }

  async read(): Promise<string | undefined> {
    const mark = await this.#kept.read();
    this.#before ??= mark ?? "";
    return mark;
  }

  async advance(mark: string): Promise<void> {
    // A source may take its mark back to where it began, which passes nothing.
    if (this.#isPinned && mark !== (this.#before ?? "")) return;
    await this.#kept.advance(mark);
    this.#after = mark;
  }
}

/** The mark of many files takes megabytes. Cut short, two that differ must still look different. */
function shown(mark: string): string | null {
  if (mark.length <= LONGEST_SHOWN) return mark || null;
  return `${mark.slice(0, LONGEST_SHOWN / 2)}…${createHash("sha256").update(mark).digest("hex").slice(0, 8)}`;
}

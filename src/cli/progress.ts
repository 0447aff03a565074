const REDRAW_MS = 100;
const BAR_WIDTH = 24;
const ERASE_LINE = "\r\x1b[2K";

interface Terminal {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

/** One line that is drawn over itself. Where the stream is not a terminal, nothing is written. */
export class Progress {
  readonly #terminal: Terminal | undefined;
  readonly #now: () => number;
  #drawnAt: number;
  #isShown = false;

  constructor(stream: Terminal = process.stderr, now: () => number = Date.now) {
    this.#terminal = stream.isTTY && process.env.TERM !== "dumb" ? stream : undefined;
    this.#now = now;
    // Work that is over at once never shows a bar.
    this.#drawnAt = now();
  }

  /** `share` is from 0 to 1, or undefined when the total is not known. `text` must be fit for a terminal. */
  update(share: number | undefined, text: string): void {
    if (!this.#terminal || this.#now() - this.#drawnAt < REDRAW_MS) return;
    const line = share === undefined || Number.isNaN(share) ? text : `${barOf(share)}  ${text}`;
    // A line that wraps cannot be erased.
    this.#terminal.write(ERASE_LINE + line.slice(0, (this.#terminal.columns || 80) - 1));
    this.#drawnAt = this.#now();
    this.#isShown = true;
  }

  /** Call it before printing anything else, and at the end. */
  clear(): void {
    if (this.#isShown) this.#terminal?.write(ERASE_LINE);
    this.#isShown = false;
  }
}

function barOf(given: number): string {
  const share = Math.min(1, Math.max(0, given));
  const bar = "#".repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH, "-");
  return `[${bar}] ${String(Math.floor(share * 100)).padStart(3)}%`;
}

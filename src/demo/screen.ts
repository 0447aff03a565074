import type { Violation } from "../value/violation.js";

export interface Letter {
  readonly reason: string;
  readonly source: { readonly line: number };
  readonly errors: readonly Violation[];
}

export interface Scene {
  readonly story: string;
  readonly totals: Readonly<Record<string, number>>;
  /** The share of the last second's messages that was invalid. */
  readonly violationRate: number;
  /** Newest last. */
  readonly letters: readonly Letter[];
}

const LETTERS_SHOWN = 6;
const BAR_WIDTH = 30;

/** Redraws itself on a terminal. Anywhere else it prints a line a second, and what is new. */
export class Screen {
  readonly #output: NodeJS.WriteStream;
  #drawn = 0;
  #story = "";
  #letters: Letter[] = [];

  constructor(output: NodeJS.WriteStream) {
    this.#output = output;
  }

  show({ story, totals, violationRate, letters }: Scene): void {
    const { valid = 0, warned = 0, invalid = 0 } = totals;
    const counts = `forwarded ${valid + warned} (${warned} with warnings)   dead-lettered ${invalid}`;
    const rate = `${(violationRate * 100).toFixed(0).padStart(3)}% invalid now`;
    if (!this.#output.isTTY) {
      const news = story === this.#story ? [] : [story];
      this.#story = story;
      this.#output.write(
        `${[...news, `${counts}   ${rate}`, ...letters.slice(-1).map(describe)].join("\n")}\n`,
      );
      return;
    }
    this.#letters = [...this.#letters, ...letters].slice(-LETTERS_SHOWN);
    const bar = "█".repeat(Math.round(violationRate * BAR_WIDTH)).padEnd(BAR_WIDTH, "·");
    this.#redraw([
      story,
      "",
      counts,
      `${bar} ${rate}`,
      "",
      "Latest dead letters:",
      ...this.#letters.map(describe),
    ]);
  }

  /** A line that wrapped would throw off the count of lines to go back by. */
  #redraw(lines: readonly string[]): void {
    const width = (this.#output.columns || 80) - 1;
    const back = this.#drawn > 0 ? `\x1b[${this.#drawn}F\x1b[J` : "";
    this.#output.write(`${back}${lines.map((line) => line.slice(0, width)).join("\n")}\n`);
    this.#drawn = lines.length;
  }
}

function describe({ reason, source, errors }: Letter): string {
  const reasons = errors.flatMap(({ severity, message }) => (severity === "error" ? message : []));
  return `  line ${source.line}  ${reason}: ${reasons.join("; ")}`;
}

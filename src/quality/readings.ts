import type { Meter } from "./meter.js";

/**
 * What meters saw in a batch's messages, one row each. It is counted only once a message is acknowledged,
 * since one that is held or handed back is judged again. Rows share a few arrays, so they allocate nothing.
 */
export class Readings {
  readonly #meters: (Meter | undefined)[] = [];
  /** Where each row begins in `#marks`. */
  readonly #starts: number[] = [];
  /** Indexes into the `series` of the row's meter: one more than its `usual`, or one fewer where inverted. */
  readonly #marks: number[] = [];
  /** For each row: whether it has a key, and the two halves of its hash. */
  #keys: Int32Array | undefined;
  #ofOutput: Readings | undefined;
  readonly #capacity: number;

  constructor(messages: number) {
    this.#capacity = messages;
  }

  /** Starts the next message's row. It stays empty if no meter reads the message. */
  nextRow(): void {
    this.#meters.push(undefined);
    this.#starts.push(this.#marks.length);
  }

  /** Those of a route's output contract, with the same rows. */
  get ofOutput(): Readings {
    this.#ofOutput ??= new Readings(this.#capacity);
    while (this.#ofOutput.#meters.length < this.#meters.length) this.#ofOutput.nextRow();
    return this.#ofOutput;
  }

  readBy(meter: Meter): void {
    this.#meters[this.#meters.length - 1] = meter;
  }

  mark(series: number): void {
    this.#marks.push(series);
  }

  markInstead(usual: number, series: number): void {
    this.#marks.push(~usual, series);
  }

  setKey(high: number, low: number): void {
    const at = (this.#meters.length - 1) * 3;
    this.#keys ??= new Int32Array(this.#capacity * 3);
    this.#keys[at] = 1;
    this.#keys[at + 1] = high;
    this.#keys[at + 2] = low;
  }

  meterOf(row: number): Meter | undefined {
    return this.#meters[row];
  }

  addMarks(row: number, counts: number[]): void {
    const end = this.#starts[row + 1] ?? this.#marks.length;
    for (let at = this.#starts[row] ?? end; at < end; at++) {
      const mark = this.#marks[at] as number;
      if (mark < 0) counts[~mark] = (counts[~mark] as number) - 1;
      else counts[mark] = (counts[mark] as number) + 1;
    }
  }

  hasKey(row: number): boolean {
    return this.#keys?.[row * 3] === 1;
  }

  keyHigh(row: number): number {
    return this.#keys?.[row * 3 + 1] ?? 0;
  }

  keyLow(row: number): number {
    return this.#keys?.[row * 3 + 2] ?? 0;
  }
}

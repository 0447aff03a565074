import type { Log, Stretch } from "./log.js";

const [NARROWEST, WIDEST] = [64, 8192];

/** Walks a stretch from its end to its start, and holds only the offsets and times of one window. */
class Tail {
  /** The offset of the oldest record taken. */
  start: bigint;
  taken = 0;
  readonly stretch: Stretch;
  #window: { readonly offset: bigint; readonly timestamp: number }[] = [];
  #unreadEnd: bigint;
  #width: number;

  constructor(stretch: Stretch, width: number) {
    this.stretch = stretch;
    this.start = this.#unreadEnd = stretch.end;
    this.#width = width;
  }

  /** Undefined when the window is used up. */
  get nextTime(): number | undefined {
    return this.#window.at(-1)?.timestamp;
  }

  take(): void {
    this.start = this.#window.pop()?.offset ?? this.start;
    this.taken++;
  }

  async refill(log: Log, since: number | undefined): Promise<void> {
    while (this.#window.length === 0 && this.#unreadEnd > this.stretch.start) {
      const end = this.#unreadEnd;
      const back = end - BigInt(this.#width);
      this.#unreadEnd = back > this.stretch.start ? back : this.stretch.start;
      for await (const records of log.read({ ...this.stretch, start: this.#unreadEnd, end }, since)) {
        for (const { offset, timestamp } of records) this.#window.push({ offset, timestamp: timestamp ?? 0 });
        if (this.#window.length <= WIDEST) continue;
        this.#window = this.#window.slice(-WIDEST);
        this.#unreadEnd = this.#window[0]?.offset ?? this.#unreadEnd;
      }
      // The width is in offsets, so it has no bound across a gap that compaction left.
      this.#width = this.#window.length === 0 ? this.#width * 2 : Math.min(WIDEST, this.#width * 2);
    }
  }
}

/**
 * Narrows the stretches to the newest `count` records of them all. Offsets cannot tell that, as they also
 * count markers, aborted records and what was compacted away, so the tails are read and merged by time.
 */
export async function newest(
  log: Log,
  stretches: readonly Stretch[],
  count: number,
  since: number | undefined,
): Promise<readonly Stretch[]> {
  if (stretches.reduce((sum, { start, end }) => sum + Number(end - start), 0) <= count) return stretches;
  const width = Math.min(WIDEST, Math.max(NARROWEST, Math.ceil(count / stretches.length)));
  const tails = stretches.map((stretch) => new Tail(stretch, width));
  for (const tail of tails) await tail.refill(log, since);
  for (let left = count; left > 0; left--) {
    const tail = tails.reduce((best, each) => (goesBefore(each, best) ? each : best));
    if (tail.nextTime === undefined) break;
    tail.take();
    if (tail.nextTime === undefined && left > 1) await tail.refill(log, since);
  }
  return tails.map(({ stretch, start }) => ({ ...stretch, start }));
}

/** Partitions share the records of one millisecond evenly. */
function goesBefore(a: Tail, b: Tail): boolean {
  const [timeOfA, timeOfB] = [a.nextTime ?? -Infinity, b.nextTime ?? -Infinity];
  return timeOfA === timeOfB ? a.taken < b.taken : timeOfA > timeOfB;
}

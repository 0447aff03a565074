/**
 * The hashes of the latest keys, in a ring of fixed size: 32 bytes each. Entries of one bucket are chained,
 * newest first, by their serial numbers, so one that the ring has overwritten needs no removal.
 */
export class RecentKeys {
  readonly capacity: number;
  readonly #newestInBucket: Float64Array;
  readonly #older: Float64Array;
  readonly #times: Float64Array;
  readonly #high: Int32Array;
  readonly #low: Int32Array;
  #serial = 0;

  constructor(capacity: number) {
    this.capacity = capacity;
    this.#newestInBucket = new Float64Array(capacity);
    this.#older = new Float64Array(capacity);
    this.#times = new Float64Array(capacity);
    this.#high = new Int32Array(capacity);
    this.#low = new Int32Array(capacity);
  }

  /** Remembers a key, and says whether it was met after `since`. */
  repeats(high: number, low: number, now: number, since: number): boolean {
    const { capacity } = this;
    const bucket = (low >>> 0) % capacity;
    const newest = this.#newestInBucket[bucket] as number;
    const overwritten = Math.max(0, this.#serial - capacity);
    let repeated = false;
    for (let serial = newest; serial > overwritten && !repeated; ) {
      const at = serial % capacity;
      if ((this.#times[at] as number) <= since) break;
      repeated = this.#high[at] === high && this.#low[at] === low;
      serial = this.#older[at] as number;
    }

    const at = ++this.#serial % capacity;
    this.#newestInBucket[bucket] = this.#serial;
    this.#older[at] = newest;
    this.#times[at] = now;
    this.#high[at] = high;
    this.#low[at] = low;
    return repeated;
  }
}

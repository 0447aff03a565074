import type { WeirError } from "../errors/weir-error.js";
import type { Origin, Position } from "../transport/ports.js";

/** The one message that holds up its origin. */
export interface Blockage {
  readonly origin: Origin;
  readonly position: Position | null;
  readonly cause: string;
  /** Whether it waits for a person, as against passing by itself. */
  readonly halts: boolean;
  /** Only a message that a dead letter can be written for. */
  readonly skippable: boolean;
  /** The failure of the sink, registry or function that it waits for; undefined when it is held for its verdict. */
  readonly error?: WeirError;
  readonly since: number;
  /** Ends the write that is waiting on the message. */
  readonly interrupt?: () => void;
}

interface Entry {
  blockage: Blockage;
  skipped: boolean;
  /** When the route let go of the message, to take it again. */
  releasedAt: number | undefined;
}

/** A message that was let go and has not come back in this time went to another replica. */
const GONE_AFTER_MS = 5000;

const keyOf = ({ address, partition }: Origin): string => `${partition}/${address}`;
const samePlace = (a: Position | null, b: Position | null): boolean =>
  JSON.stringify(a) === JSON.stringify(b);

/** What holds up a route, origin by origin, and which of those messages an operator has skipped. */
export class Blockages {
  readonly #entries = new Map<string, Entry>();
  readonly #now: () => number;
  readonly #noted: (blockage: Blockage) => void;

  constructor(now: () => number, noted: (blockage: Blockage) => void) {
    this.#now = now;
    this.#noted = noted;
  }

  /** Notes that a message is still held. Its time and its skip carry over from the last note on it. */
  note(held: Omit<Blockage, "since">): { readonly skipped: boolean } {
    const earlier = this.#entries.get(keyOf(held.origin));
    const same = earlier && samePlace(earlier.blockage.position, held.position) ? earlier : undefined;
    const blockage = { ...held, since: same?.blockage.since ?? this.#now() };
    const skipped = held.skippable && (same?.skipped ?? false);
    this.#entries.set(keyOf(held.origin), { blockage, skipped, releasedAt: undefined });
    if (!skipped) this.#noted(blockage);
    return { skipped };
  }

  release(origin: Origin): void {
    const entry = this.#entries.get(keyOf(origin));
    if (entry) entry.releasedAt = this.#now();
  }

  /** The message has come back, and is still held however long this try takes. */
  retake(origin: Origin, position: Position | null): void {
    const entry = this.#entries.get(keyOf(origin));
    if (entry && samePlace(entry.blockage.position, position)) entry.releasedAt = undefined;
  }

  clear(origin: Origin): void {
    if (this.#entries.size > 0) this.#entries.delete(keyOf(origin));
  }

  skip({ origin }: Blockage): void {
    const entry = this.#entries.get(keyOf(origin));
    if (entry) entry.skipped = true;
    entry?.blockage.interrupt?.();
  }

  list(): Blockage[] {
    const now = this.#now();
    return [...this.#entries.values()]
      .filter(({ releasedAt }) => releasedAt === undefined || now - releasedAt < GONE_AFTER_MS)
      .map(({ blockage }) => blockage);
  }
}

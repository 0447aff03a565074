import { sleep } from "../transport/backoff.js";
import type { Batch, Origin, Source } from "../transport/ports.js";
import { Wakeup } from "../transport/wakeup.js";
import type { Outcome } from "../value/outcome.js";
import type { Letter } from "./letter.js";
import type { Returning } from "./returning.js";
import type { Found, Scan } from "./scan.js";

/** The most messages that are delivered and not yet in the ledger, and so the most that a crash repeats. */
export const MAX_IN_FLIGHT = 500;
const ROUNDS_PER_SECOND = 10;

export interface ReplayParts {
  readonly scan: Scan;
  readonly dryRun: boolean;
  readonly rate: number | undefined;
  /** Undefined for a dead letter that cannot be sent. */
  revive(found: Found): Promise<Returning | undefined>;
  /** The same object for the dead letters of one partition or queue. */
  originOf(letter: Letter): Promise<Origin>;
  delivered(returning: Returning): void;
  /** A transform has filtered it out, which settles it as a delivery does. */
  filtered(): void;
  stays(returning: Returning, outcome: Outcome): void;
  progressed(): void;
}

/**
 * Hands a route the messages that a queue's dead letters hold, each under the origin that it first came from.
 * Its commit writes the ledger. It works in rounds, and starts the next only when the last is in the ledger.
 */
export class ReplaySource implements Source {
  readonly forgets = true;
  readonly #parts: ReplayParts;
  readonly #changed = new Wakeup();
  readonly #neverRevoked = new AbortController().signal;
  readonly #ready = new Map<Origin, Returning[]>();
  #unsent: readonly Found[] = [];
  #copies: readonly Found[] = [];
  #out = 0;
  #nextRoundAt = 0;
  #failure: { readonly error: unknown } | undefined;
  #hasEnded = false;

  constructor(parts: ReplayParts) {
    this.#parts = parts;
  }

  get hasEnded(): boolean {
    return this.#hasEnded;
  }

  /** A commit cannot fail, so a ledger that could not be written is reported from here. */
  throwIfFailed(): void {
    if (this.#failure) throw this.#failure.error;
  }

  /** The scan is its caller's. */
  async open(): Promise<void> {}
  async close(): Promise<void> {}

  async next(signal: AbortSignal): Promise<Batch | undefined> {
    while (!signal.aborted && !this.#hasEnded) {
      this.throwIfFailed();
      const [first] = this.#ready;
      if (first) return this.#batchOf(...first);
      if (this.#out > 0) await this.#changed.wait(signal);
      else if (this.#unsent.length > 0) await this.#startRound(signal);
      else await this.#readOn(signal);
    }
    return undefined;
  }

  async #readOn(signal: AbortSignal): Promise<void> {
    const { scan, dryRun, progressed } = this.#parts;
    if (!dryRun) await scan.removeCopies(this.#copies);
    const run = await scan.next(signal);
    this.#unsent = run?.found ?? [];
    this.#copies = run?.copies ?? [];
    this.#hasEnded = run === undefined && !signal.aborted;
    progressed();
  }

  async #startRound(signal: AbortSignal): Promise<void> {
    const { scan, dryRun, rate, revive, originOf } = this.#parts;
    const early = this.#nextRoundAt - performance.now();
    if (early > 0) return sleep(early, signal);
    // Time that was lost is not made up for with a burst.
    this.#nextRoundAt = performance.now();
    const size = Math.min(MAX_IN_FLIGHT, Math.ceil((rate ?? Number.POSITIVE_INFINITY) / ROUNDS_PER_SECOND));
    const round = this.#unsent.slice(0, size);
    this.#unsent = this.#unsent.slice(size);
    for (const found of round) {
      const returning = signal.aborted ? undefined : await revive(found);
      if (returning === undefined) continue;
      const origin = await originOf(found.letter);
      const lot = this.#ready.get(origin);
      if (lot) lot.push(returning);
      else this.#ready.set(origin, [returning]);
    }
    if (!dryRun) await scan.checkClaim();
  }

  #batchOf(origin: Origin, lot: readonly Returning[]): Batch {
    this.#ready.delete(origin);
    this.#out++;
    const commit = (outcomes: readonly Outcome[]) => this.#settle(origin, lot, outcomes);
    return {
      origin,
      messages: lot.map(({ message }) => message),
      revoked: this.#neverRevoked,
      begin: () => ({ commit, abort: async () => void (await commit([])) }),
    };
  }

  async #settle(origin: Origin, lot: readonly Returning[], outcomes: readonly Outcome[]): Promise<boolean> {
    const { scan, dryRun, rate, delivered, filtered, stays, progressed } = this.#parts;
    const confirmed = lot.filter((each) => each.confirmed);
    const leftOut = lot.filter((_, index) => outcomes[index]?.kind === "filtered");
    try {
      confirmed.forEach(delivered);
      leftOut.forEach(filtered);
      if (!dryRun) await scan.markReplayed([...confirmed, ...leftOut].map(({ found }) => found));
      for (const [index, outcome] of outcomes.entries())
        if (!lot[index]?.confirmed && outcome.kind !== "filtered") stays(lot[index] as Returning, outcome);
      const rest = lot.slice(outcomes.length).filter((each) => !each.confirmed);
      if (rest.length > 0) this.#ready.set(origin, rest);
      if (rate !== undefined) this.#nextRoundAt += (confirmed.length / rate) * 1000;
      if (rest.length < lot.length) progressed();
    } catch (error) {
      this.#failure ??= { error };
    }
    this.#out--;
    this.#changed.notify();
    return this.#failure === undefined;
  }
}

// The record of what was replayed. Every later release must open it, so a change needs a new `weir`.
//
// It is also how replays keep out of each other's way. Each says now and then that it is running, and gives way
// to one that said so first. No clock is compared with another machine's.

import { randomUUID } from "node:crypto";
import { z } from "zod";
import { decodeJson, encodeJson } from "../codec/json.js";
import { WeirError } from "../errors/weir-error.js";
import { sleep } from "../transport/backoff.js";
import { DEFAULT_LIMITS } from "../value/limits.js";
import type { IdSet } from "./id-set.js";
import { ReplayRunning } from "./refusals.js";

const FORMAT_VERSION = 1;
/** A replay that has been silent for this long is taken for dead. */
const LEASE_MS = 10_000;
const BEATS_PER_LEASE = 5;

export interface JournalEntry {
  readonly key: string;
  readonly value: Buffer;
}

/** Entries that every reader finds in the same order. */
export interface Journal {
  readonly address: string;
  /** Those that no earlier call has given. None if it does not exist. */
  readNew(): AsyncIterable<readonly Buffer[]>;
  /** Creates it if need be, and resolves when the entries are stored for good. */
  append(entries: readonly JournalEntry[]): Promise<void>;
  close(): Promise<void>;
}

const record = z.object({
  weir: z.int(),
  id: z.string().optional(),
  replay: z.string().optional(),
  state: z.string().optional(),
});

export class Ledger {
  readonly #journal: Journal;
  readonly #ids: IdSet;
  readonly #leaseMs: number;
  readonly #run = randomUUID();
  /** The replays that have not ended, oldest first, with how often each was heard. */
  readonly #running = new Map<string, number>();
  #unreadable = 0;
  #timer: NodeJS.Timeout | undefined;
  #beating: Promise<void> | undefined;
  /** When the last beat that was stored set out. */
  #heardAt = 0;
  #mayHaveLapsed = false;
  #isOusted = false;
  /** The replays that this one is declaring dead. */
  #watched: ReadonlySet<string> = new Set();
  #hasWoken = false;

  /** `ids` is filled with what it reads. */
  constructor(journal: Journal, ids: IdSet, leaseMs = LEASE_MS) {
    this.#journal = journal;
    this.#ids = ids;
    this.#leaseMs = leaseMs;
  }

  /** A crash can leave half a line. */
  get unreadable(): number {
    return this.#unreadable;
  }

  async read(signal?: AbortSignal): Promise<void> {
    for await (const values of this.#journal.readNew()) {
      signal?.throwIfAborted();
      for (const value of values) this.#take(value);
    }
  }

  /** Makes this the one replay of `queue`, or throws. `onWait` is called if it must first find out about another. */
  async claim(queue: string, signal: AbortSignal, onWait: () => void): Promise<void> {
    await this.#beat();
    this.#timer = setInterval(() => {
      this.#beating ??= this.#beat()
        .catch(() => {})
        .finally(() => {
          this.#beating = undefined;
        });
    }, this.#leaseMs / BEATS_PER_LEASE);
    await this.read(signal);
    const all = [...this.#running];
    const before = all.slice(0, Math.max(0, [...this.#running.keys()].indexOf(this.#run)));
    const rivals = async (): Promise<string[]> => {
      await this.read(signal);
      if (before.some(([run, beats]) => (this.#running.get(run) ?? 0) > beats))
        throw new ReplayRunning(queue);
      return before.flatMap(([run]) => (this.#running.has(run) ? run : []));
    };
    if (before.length === 0) return;

    onWait();
    for (const deadline = performance.now() + this.#leaseMs; performance.now() < deadline; ) {
      await sleep(this.#leaseMs / BEATS_PER_LEASE / 4, signal);
      signal.throwIfAborted();
      if ((await rivals()).length === 0) return;
    }
    const silent = await rivals();
    this.#watched = new Set(silent);
    await this.#journal.append(silent.map((run) => stateEntry(run, "ended")));
    await this.read(signal);
    // One that woke in that very moment may have missed the news.
    if (this.#hasWoken) throw new ReplayRunning(queue);
  }

  /** Throws if this process stood still for so long that another replay has taken over. */
  async checkClaim(queue: string): Promise<void> {
    if (this.#mayHaveLapsed || this.#isOverdue()) {
      await this.#beat();
      this.#mayHaveLapsed = false;
      await this.read();
    }
    if (this.#isOusted) throw new ReplayRunning(queue);
  }

  record(ids: readonly string[]): Promise<void> {
    const time = new Date().toJSON();
    const entries = ids.map((id) => ({
      key: id,
      value: encodeJson({ weir: FORMAT_VERSION, id, replayed: time }),
    }));
    return this.#journal.append(entries);
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    await this.#beating;
    // If this fails, the next replay only has to wait out the silence.
    if (this.#timer) await this.#journal.append([stateEntry(this.#run, "ended")]).catch(() => {});
    await this.#journal.close();
  }

  #isOverdue(): boolean {
    return this.#heardAt > 0 && performance.now() - this.#heardAt > this.#leaseMs / 2;
  }

  async #beat(): Promise<void> {
    const startedAt = performance.now();
    await this.#journal.append([stateEntry(this.#run, "running")]);
    this.#mayHaveLapsed ||= this.#isOverdue();
    this.#heardAt = startedAt;
  }

  #take(bytes: Buffer): void {
    const { weir, id, replay, state } = record.safeParse(decodeJson(bytes, DEFAULT_LIMITS)).data ?? {};
    if (weir === undefined) this.#unreadable++;
    else if (weir !== FORMAT_VERSION) {
      const message = `the ledger ${this.#journal.address} is in format ${weir}, which needs a later release of Weir.`;
      throw new WeirError("invalid_input", message);
    } else if (id !== undefined) this.#ids.add(id);
    else if (replay === undefined) this.#unreadable++;
    else if (state === "running") {
      this.#running.set(replay, (this.#running.get(replay) ?? 0) + 1);
      this.#hasWoken ||= this.#watched.has(replay);
    } else {
      this.#running.delete(replay);
      this.#isOusted ||= replay === this.#run;
    }
  }
}

function stateEntry(run: string, state: "running" | "ended"): JournalEntry {
  return { key: `replay:${run}`, value: encodeJson({ weir: FORMAT_VERSION, replay: run, state }) };
}

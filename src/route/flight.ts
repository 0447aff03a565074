import { Readings } from "../quality/readings.js";
import type { Batch, SourceMessage, UnitOfWork } from "../transport/ports.js";
import type { Verdict } from "./judge.js";
import { MessageIds } from "./message-id.js";

/** One batch, from its verdicts to its commit. */
export class Flight {
  readonly batch: Batch;
  readonly work: UnitOfWork;
  /** For the batch's first messages: all of them, unless one is held. */
  verdicts: Verdict[] = [];
  readonly readings: Readings;
  /** Fires when the batch is revoked or abandoned. */
  readonly signal: AbortSignal;
  readonly #idScope: string;
  readonly #abandon = new AbortController();
  readonly #stored: Uint8Array;
  #ids: MessageIds | undefined;
  #randomIds: (string | undefined)[] | undefined;
  #steps = 0;
  #lastSeen: { steps: number; at: number };

  constructor(batch: Batch, idScope: string, now: number) {
    this.batch = batch;
    this.work = batch.begin();
    this.signal = this.#abandon.signal;
    this.readings = new Readings(batch.messages.length);
    this.#idScope = idScope;
    this.#stored = new Uint8Array(batch.messages.length);
    this.#lastSeen = { steps: 0, at: now };
    if (batch.revoked.aborted) this.abandon();
    batch.revoked.addEventListener("abort", this.abandon);
  }

  readonly abandon = (): void => this.#abandon.abort();

  land(): void {
    this.batch.revoked.removeEventListener("abort", this.abandon);
  }

  message(index: number): SourceMessage {
    return this.batch.messages[index] as SourceMessage;
  }

  verdict(index: number): Verdict {
    return this.verdicts[index] as Verdict;
  }

  /** A retry carries the same id: a random one is remembered, and any other comes out the same. */
  idOf(index: number, message = this.message(index)): string {
    const { origin, messages } = this.batch;
    this.#ids ??= new MessageIds(this.#idScope, origin);
    if (message.position !== null) return this.#ids.of(message);
    this.#randomIds ??= new Array(messages.length);
    this.#randomIds[index] ??= this.#ids.of(message);
    return this.#randomIds[index];
  }

  /** A sink has confirmed the message, or its dead letter. */
  markStored(index: number): void {
    this.#stored[index] = 1;
    this.#steps++;
  }

  isStored(index: number): boolean {
    return this.#stored[index] === 1;
  }

  /** The verdicts that may be committed: those before the first message that is not stored. */
  storedVerdicts(): readonly Verdict[] {
    const firstMissing = this.#stored.indexOf(0);
    if (firstMissing < 0 || firstMissing === this.verdicts.length) return this.verdicts;
    // Committing part of a transaction would publish what was written beyond that part, twice.
    return this.work.transaction === undefined ? this.verdicts.slice(0, firstMissing) : [];
  }

  /** An attempt ended, well or not: the batch is alive. */
  markAttempt(): void {
    this.#steps++;
  }

  /** How long nothing has happened to the batch, as far as calls of this method have seen. */
  stillFor(now: number): number {
    if (this.#steps !== this.#lastSeen.steps) this.#lastSeen = { steps: this.#steps, at: now };
    return now - this.#lastSeen.at;
  }
}

import { randomUUID } from "node:crypto";
import { setImmediate } from "node:timers/promises";
import { inspect } from "node:util";
import { encodeJson } from "../../codec/json.js";
import { WeirError } from "../../errors/weir-error.js";
import { copyAsJson, NotJson } from "../../route/transforms/json-copy.js";
import type { Batch, Origin, Source, SourceMessage } from "../../transport/ports.js";
import { Wakeup } from "../../transport/wakeup.js";

const MOST_MESSAGES = 1000;
const MOST_LEVELS = 1000;
const WHOLE = { depth: null, maxArrayLength: null, maxStringLength: null, breakLength: Infinity };
const MOST_BYTES = 4 * 1024 * 1024;

export type Records<T = unknown> = Iterable<T> | AsyncIterable<T>;

/** Reads a caller's records, at most one batch ahead of those that are delivered. */
export class IterableSource implements Source {
  readonly forgets = true;
  readonly #make: () => Records | Promise<Records>;
  readonly #origin: Origin;
  readonly #closing = new AbortController();
  readonly #filled = new Wakeup();
  readonly #emptied = new Wakeup();
  #waiting: SourceMessage[] = [];
  #bytes = 0;
  #isOut = false;
  #hasEnded = false;
  #failure: WeirError | undefined;

  constructor(address: string, make: () => Records | Promise<Records>) {
    this.#make = make;
    this.#origin = { address, transient: true, incarnation: randomUUID() };
  }

  async open(): Promise<void> {
    void this.#pump();
  }

  async next(signal: AbortSignal): Promise<Batch | undefined> {
    while (!signal.aborted && (this.#isOut || (this.#waiting.length === 0 && !this.#hasEnded)))
      await this.#filled.wait(signal);
    // What is ready joins the batch, and timers get a turn though nothing here does I/O.
    await setImmediate();
    if (signal.aborted) return undefined;
    if (this.#waiting.length > 0) return this.#batch();
    if (this.#failure) throw this.#failure;
    return undefined;
  }

  /** It does not wait for a record that may never come. The iterator is closed when that has. */
  async close(): Promise<void> {
    this.#closing.abort();
    await setImmediate();
  }

  async #pump(): Promise<void> {
    const { signal } = this.#closing;
    let offset = 0;
    try {
      for await (const record of await this.#make()) {
        const message = messageOf(record, offset++);
        this.#bytes += message.value?.length ?? 0;
        if (this.#waiting.push(message) === 1) this.#filled.notify();
        while (!signal.aborted && (this.#waiting.length >= MOST_MESSAGES || this.#bytes >= MOST_BYTES))
          await this.#emptied.wait(signal);
        if (signal.aborted) break;
      }
    } catch (cause) {
      // Its text could quote a record, and a summary is stored.
      const message = `the records given to from() ended in ${(cause as Error)?.name ?? "an error"}, after ${offset}`;
      this.#failure = new WeirError("invalid_input", message, { cause });
    }
    this.#hasEnded = true;
    this.#filled.notify();
  }

  #batch(): Batch {
    const messages = this.#waiting;
    [this.#waiting, this.#bytes, this.#isOut] = [[], 0, true];
    this.#emptied.notify();
    const settle = (count: number): true => {
      this.#waiting = [...messages.slice(count), ...this.#waiting];
      this.#isOut = false;
      this.#filled.notify();
      return true;
    };
    const work = {
      commit: async ({ length }: readonly unknown[]) => settle(length),
      abort: async () => void settle(0),
    };
    return { origin: this.#origin, messages, revoked: this.#closing.signal, begin: () => work };
  }
}

function messageOf(record: unknown, offset: number): SourceMessage {
  const position = { offset: String(offset) };
  try {
    const value =
      record instanceof Uint8Array ? Buffer.from(record) : encodeJson(copyAsJson(record, MOST_LEVELS));
    return { value, key: null, headers: [], timestamp: null, position };
  } catch (error) {
    const cause = error instanceof NotJson ? `it has ${error.what}` : "it cannot be written as JSON";
    const unreadable = { code: "malformed", cause } as const;
    // It may be the only copy. This is no JSON, so a replay cannot deliver it with nulls for what it lacks.
    return {
      value: Buffer.from(`record: ${inspect(record, WHOLE)}`),
      key: null,
      headers: [],
      timestamp: null,
      position,
      unreadable,
    };
  }
}

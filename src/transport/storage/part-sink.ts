import { setImmediate } from "node:timers/promises";
import type { Delivery, Sink } from "../ports.js";
import { untilAborted } from "../until-aborted.js";
import { Wakeup } from "../wakeup.js";
import { admit } from "./admit.js";
import type { Format } from "./formats/format.js";
import type { PartNames } from "./names.js";
import type { Storage } from "./storage.js";

/** A part of this size does not wait for more, so that gathering never holds back a busy route. */
const ENOUGH_BYTES = 256 * 1024;
/** A route that keeps up brings messages that have waited for one interval at most. */
const BEHIND_INTERVALS = 2;

interface Part {
  readonly blocks: Set<Buffer>;
  readonly stored: Promise<void>;
}

/** Puts one part at a time, with all the deliveries that came while the last was on its way. */
export class PartSink implements Sink {
  readonly #storage: Storage;
  readonly #format: Format;
  readonly #names: PartNames;
  readonly #intervalMs: number;
  readonly #closing = new AbortController();
  readonly #grown = new Wakeup();
  #gathering: Part | undefined;
  #previous: Promise<unknown> = Promise.resolve();
  #nextAt = 0;

  constructor(storage: Storage, format: Format, names: PartNames, intervalMs: number) {
    this.#storage = storage;
    this.#format = format;
    this.#names = names;
    this.#intervalMs = intervalMs;
  }

  open(): Promise<void> {
    return this.#storage.prepare(this.#names.next(), (name) => this.#names.includes(name));
  }

  async write(delivery: Delivery): Promise<void> {
    const { block, confirm } = admit(this.#format, delivery);
    if (block.length === 0) return;
    // A partition has one batch out at a time, so a backlog of small batches would move by one in each interval.
    const now = Date.now();
    if (now - (delivery.messages[0]?.timestamp ?? now) > BEHIND_INTERVALS * this.#intervalMs)
      this.#nextAt = 0;
    this.#gathering ??= this.#begin();
    const { blocks, stored } = this.#gathering;
    blocks.add(block);
    this.#grown.notify();
    await untilAborted(stored, delivery.signal).finally(() => blocks.delete(block));
    confirm();
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.#storage.close();
    await this.#previous;
  }

  #begin(): Part {
    const blocks = new Set<Buffer>();
    const stored = this.#previous.then(async () => {
      await this.#gather(blocks);
      this.#gathering = undefined;
      if (blocks.size > 0) await this.#storage.put(this.#names.next(), this.#format.encode([...blocks]));
    });
    this.#previous = stored.catch(() => {});
    return { blocks, stored };
  }

  async #gather(blocks: ReadonlySet<Buffer>): Promise<void> {
    const { signal } = this.#closing;
    const isSmall = (): boolean => [...blocks].reduce((sum, { length }) => sum + length, 0) < ENOUGH_BYTES;
    // The batches of one fetch arrive in the same turn.
    await setImmediate();
    while (performance.now() < this.#nextAt && isSmall() && !signal.aborted)
      await this.#grown.wait(signal, this.#nextAt - performance.now());
    this.#nextAt = performance.now() + this.#intervalMs;
  }
}

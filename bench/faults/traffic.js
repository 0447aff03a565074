import { setTimeout as sleep } from "node:timers/promises";

const TICK_MS = 25;
/** A source that was down does not get all that it missed at once. */
const MOST_CATCH_UP_MS = 500;
const BURST_MESSAGES = 10_000;
const BURST_BYTES = 4_000_000;

/** Sends numbered messages to a source, one write at a time, so that each lane is in order there. */
export class Traffic {
  #source;
  #ledger;
  #burstSize;
  #turn = Promise.resolve();
  #flowing;
  #stopped = false;

  constructor(source, ledger, messageBytes) {
    this.#source = source;
    this.#ledger = ledger;
    this.#burstSize = Math.min(BURST_MESSAGES, Math.ceil(BURST_BYTES / messageBytes));
  }

  /** Sends steadily until `stop`. */
  flow(perSecond) {
    this.#flowing = this.#flow(perSecond);
    return this.#flowing;
  }

  /** Sends this many more, as fast as the source takes them. */
  async burst(count) {
    for (let left = count; left > 0; left -= this.#burstSize)
      await this.#send(Math.min(left, this.#burstSize));
  }

  async stop() {
    this.#stopped = true;
    await this.#flowing;
  }

  async #flow(perSecond) {
    for (let last = performance.now() - TICK_MS; !this.#stopped; ) {
      const now = performance.now();
      const count = Math.ceil((Math.min(now - last, MOST_CATCH_UP_MS) * perSecond) / 1000);
      last = now;
      await Promise.all([this.#send(count), sleep(TICK_MS)]);
    }
  }

  #send(count) {
    this.#turn = this.#turn.then(async () => {
      this.#ledger.confirm(await this.#source.send(this.#ledger.issue(count)));
    });
    return this.#turn;
  }
}

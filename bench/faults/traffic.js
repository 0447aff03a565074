import { setTimeout as sleep } from "node:timers/promises";

const TICK_MS = 25;
/** A source that was down does not get all that it missed at once. */
const MOST_CATCH_UP_MS = 500;
/** Past this much backlog the flow thins out, or a machine that is too slow for it would never catch up. */
const MOST_BACKLOG_SECONDS = 6;
const THIN_SHARE = 0.1;
const LOOK_MS = 1000;
const BURST_MESSAGES = 10_000;
const BURST_BYTES = 4_000_000;

/** Sends numbered messages to a source, one write at a time, so that each lane is in order there. */
export class Traffic {
  #source;
  #ledger;
  #burstSize;
  #turn = Promise.resolve();
  #flowing;
  #stop = new AbortController();
  #share = 1;

  constructor(source, ledger, messageBytes) {
    this.#source = source;
    this.#ledger = ledger;
    this.#burstSize = Math.min(BURST_MESSAGES, Math.ceil(BURST_BYTES / messageBytes));
  }

  /** Sends steadily until `stop`, and thinly once `leastMessages` are sent. */
  flow({ perSecond, leastMessages = Infinity }) {
    this.#flowing = Promise.all([
      this.#flow(perSecond),
      this.#watch(perSecond * MOST_BACKLOG_SECONDS, leastMessages),
    ]);
    return this.#flowing;
  }

  /** Sends this many more, as fast as the source takes them. */
  async burst(count) {
    for (let left = count; left > 0; left -= this.#burstSize)
      await this.#send(Math.min(left, this.#burstSize));
  }

  async stop() {
    this.#stop.abort();
    await this.#flowing;
  }

  async #flow(perSecond) {
    for (let last = performance.now() - TICK_MS; !this.#stop.signal.aborted; ) {
      const now = performance.now();
      const count = Math.ceil((Math.min(now - last, MOST_CATCH_UP_MS) * perSecond * this.#share) / 1000);
      last = now;
      await Promise.all([this.#send(count), sleep(TICK_MS)]);
    }
  }

  async #watch(mostBacklog, enough) {
    while (await sleep(LOOK_MS, true, { signal: this.#stop.signal }).catch(() => false)) {
      // A broker that is down has no answer, and takes no messages either.
      const backlog = await this.#source.backlog().catch(() => 0);
      this.#share = backlog > mostBacklog || this.#ledger.sent >= enough ? THIN_SHARE : 1;
    }
  }

  #send(count) {
    this.#turn = this.#turn.then(async () => {
      this.#ledger.confirm(await this.#source.send(this.#ledger.issue(count)));
    });
    return this.#turn;
  }
}

import { messageOf, WeirError } from "../../errors/weir-error.js";
import { Backoff } from "../backoff.js";
import type { Batch, Origin, Source } from "../ports.js";
import type { Endpoint, TransportContext } from "../transport.js";
import { Wakeup } from "../wakeup.js";
import type { ConnectionOptions } from "./connection-options.js";
import { Connector } from "./connector.js";
import { DeliveryLimit } from "./delivery-limit.js";
import { toSourceMessage } from "./incoming.js";
import type { Link } from "./link.js";
import type { ReadingOptions } from "./options.js";
import { Subscription } from "./subscription.js";
import { readyMessages } from "./topology.js";

const LAG_EVERY_MS = 5000;
/** Time for a message that has left the queue to arrive. */
const IDLE_MS = 150;

/**
 * Reads a queue. A message that is not committed stays in this process and is handed over again from here:
 * a quorum queue counts each return, and drops the message at its limit. For the same reason nothing is
 * consumed before the first `next`, so that a route that fails to start has touched no message.
 */
export class QueueSource implements Source {
  readonly #origin: Origin;
  readonly #options: ReadingOptions;
  readonly #context: TransportContext;
  readonly #connector: Connector<string>;
  readonly #limit: DeliveryLimit;
  readonly #changed = new Wakeup();
  readonly #backoff = new Backoff();
  readonly #closed = new AbortController();
  #subscription: Subscription | undefined;
  /** A subscription that is being started or ended. */
  #changing: Promise<void> | undefined;
  #lagTimer: NodeJS.Timeout | undefined;
  #batchOut = false;
  #paused = false;
  #failed = false;
  /** Why reading would lose messages. An operator ends it by pausing and resuming. */
  #halt: WeirError | undefined;

  /** `prepare` runs on each new connection, and gives the queue's name. */
  constructor(
    { address, options, connection }: Endpoint<ReadingOptions, ConnectionOptions>,
    context: TransportContext,
    prepare: (link: Link) => Promise<string>,
  ) {
    this.#origin = { address };
    this.#options = options;
    this.#context = context;
    this.#connector = new Connector(connection, context, prepare);
    this.#limit = new DeliveryLimit(address, options.delivery_limit ?? "none", context.events);
  }

  async open(): Promise<void> {
    await this.#measureLag();
    this.#lagTimer ??= setInterval(() => this.#measureLag().catch(() => {}), LAG_EVERY_MS).unref();
  }

  async next(signal: AbortSignal): Promise<Batch | undefined> {
    while (!signal.aborted && !this.#closed.signal.aborted) {
      const subscription = this.#subscription;
      if (this.#halt && this.#context.untilIdle) throw this.#halt;
      if (this.#batchOut || this.#paused || this.#changing || this.#halt) await this.#changed.wait(signal);
      else if (subscription === undefined || subscription.ended.aborted) this.#change(this.#subscribe());
      else if (subscription.held.length > 0) return this.#batchFrom(subscription);
      else if (!this.#context.untilIdle) await this.#changed.wait(signal);
      else if (await this.#isDrained(subscription, signal)) break;
    }
    return undefined;
  }

  setPaused(paused: boolean): void {
    this.#halt = undefined;
    this.#paused = paused;
    this.#moveOn();
  }

  async close(): Promise<void> {
    this.#closed.abort();
    this.#changed.notify();
    clearInterval(this.#lagTimer);
    await this.#subscription?.end();
    await this.#connector.close();
    await this.#changing;
  }

  #batchFrom(subscription: Subscription): Batch {
    this.#batchOut = true;
    const settle = (count: number): boolean => {
      const taken = subscription.acknowledge(count);
      if (taken && count > 0) this.#backoff.reset();
      if (taken && subscription.held.length === 0) this.#limit.reset();
      this.#batchOut = false;
      this.#moveOn();
      return taken;
    };
    return {
      origin: this.#origin,
      messages: subscription.held.map((message) => toSourceMessage(message, this.#options)),
      revoked: subscription.ended,
      begin: () => ({
        commit: async (outcomes) => settle(outcomes.length),
        abort: async () => void settle(0),
      }),
    };
  }

  /** A paused source holds nothing: the broker's consumer time-out would take it back again and again. */
  #moveOn(): void {
    const subscription = this.#subscription;
    if (this.#paused && !this.#batchOut && !this.#changing && subscription?.ended.aborted === false) {
      this.#change(subscription.end());
    }
    this.#changed.notify();
  }

  #change(work: Promise<void>): void {
    this.#changing = work.then(() => {
      this.#changing = undefined;
      this.#moveOn();
    });
  }

  async #subscribe(): Promise<void> {
    if (this.#failed) await this.#backoff.wait(this.#closed.signal);
    if (this.#closed.signal.aborted || this.#paused) return;
    this.#failed = false;
    this.#limit.reset();
    try {
      const { link, prepared: queue } = await this.#connector.connected();
      this.#subscription = await Subscription.start(link, queue, this.#options.prefetch, {
        delivered: (message) => {
          this.#limit.count(message);
          this.#changed.notify();
        },
        lost: (failure) => {
          this.#halt = this.#limit.objection(failure);
          this.#fail(this.#halt ?? failure);
        },
      });
      if (!this.#failed) this.#context.events.recovered();
    } catch (error) {
      this.#fail(error instanceof WeirError ? error : new WeirError("unavailable", messageOf(error)));
    }
  }

  #fail(failure: WeirError): void {
    this.#failed = true;
    if (!this.#closed.signal.aborted) this.#context.events.outage(failure);
    this.#changed.notify();
  }

  async #measureLag(): Promise<number> {
    const { link, prepared: queue } = await this.#connector.connected();
    const lag = (await readyMessages(link, queue)) + (this.#subscription?.held.length ?? 0);
    this.#context.events.lag(this.#origin, lag);
    return lag;
  }

  async #isDrained(subscription: Subscription, signal: AbortSignal): Promise<boolean> {
    const isQuiet = async (): Promise<boolean> => {
      await this.#changed.wait(signal, IDLE_MS);
      return subscription.held.length === 0 && !subscription.ended.aborted && !signal.aborted;
    };
    if (!(await isQuiet()) || (await this.#measureLag().catch(() => undefined)) !== 0) return false;
    return subscription.held.length === 0 && isQuiet();
  }
}

import type { Channel, ConsumeMessage } from "amqplib";
import type { WeirError } from "../../errors/weir-error.js";
import type { Link } from "./link.js";

export interface Subscriber {
  delivered(message: ConsumeMessage): void;
  /** The broker or the network has ended the subscription. */
  lost(failure: WeirError): void;
}

/**
 * One consumer on one channel, with the messages that it has not acknowledged. A delivery tag means another
 * message on another channel, so the tags never leave this object, and they end with it.
 */
export class Subscription {
  readonly #link: Link;
  readonly #channel: Channel;
  readonly #held: ConsumeMessage[] = [];
  readonly #ended = new AbortController();

  static async start(link: Link, queue: string, prefetch: number, to: Subscriber): Promise<Subscription> {
    const subscription = new Subscription(link, await link.channel());
    await subscription.#consume(queue, prefetch, to).catch((error) => {
      link.drop(error);
      throw error;
    });
    return subscription;
  }

  private constructor(link: Link, channel: Channel) {
    this.#link = link;
    this.#channel = channel;
  }

  /** Fires when the broker has taken the held messages back. */
  get ended(): AbortSignal {
    return this.#ended.signal;
  }

  /** Oldest first. */
  get held(): readonly ConsumeMessage[] {
    return this.#held;
  }

  /** Acknowledges the oldest `count` messages. False if it is too late. */
  acknowledge(count: number): boolean {
    if (this.ended.aborted || this.#link.failure) return false;
    const last = this.#held[count - 1];
    try {
      if (last !== undefined) this.#channel.ack(last, true);
    } catch (error) {
      this.#link.drop(error);
      return false;
    }
    this.#held.splice(0, count);
    return true;
  }

  /** Gives the held messages back, once the broker has taken every acknowledgement. */
  async end(): Promise<void> {
    if (!this.#forget()) return;
    await this.#link.answer(this.#channel.close()).catch((error) => this.#link.drop(error));
  }

  #forget(): boolean {
    if (this.ended.aborted) return false;
    this.#held.length = 0;
    this.#ended.abort();
    return true;
  }

  async #consume(queue: string, prefetch: number, subscriber: Subscriber): Promise<void> {
    const link = this.#link;
    const lose = (cause: unknown): void => {
      if (!this.#forget()) return;
      // amqplib closes a connection's channels just before it tells why.
      queueMicrotask(() => {
        // The next connection checks or declares the queue again.
        link.drop(cause);
        subscriber.lost(link.explain(cause));
      });
    };
    this.#channel.on("error", lose).on("close", () => lose(link.outage("the channel is closed")));
    await link.answer(this.#channel.prefetch(prefetch));
    const consuming = this.#channel.consume(queue, (message) => {
      if (message === null) lose(link.outage(`the broker cancelled the consumer of queue "${queue}"`));
      else if (!this.ended.aborted) {
        this.#held.push(message);
        subscriber.delivered(message);
      }
    });
    await link.answer(consuming);
  }
}

import type { Channel, ConsumeMessage } from "amqplib";
import type { WeirError } from "../../errors/weir-error.js";
import { sleep } from "../backoff.js";
import type { Link } from "./link.js";

/** Past this many commands that a quorum queue has not stored yet, a channel holds further ones back. */
const UNSTORED_COMMANDS = 32;
const STORING_MS = 1000;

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
  #acknowledgements = 0;
  #acknowledgedAt = 0;
  #ending: Promise<void> | undefined;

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
    if (last === undefined) return true;
    try {
      this.#channel.ack(last, true);
    } catch (error) {
      this.#link.drop(error);
      return false;
    }
    this.#held.splice(0, count);
    this.#acknowledgements++;
    this.#acknowledgedAt = performance.now();
    return true;
  }

  /** Gives the held messages back, once the broker has taken every acknowledgement. */
  end(): Promise<void> {
    this.#ending ??= this.#close();
    return this.#ending;
  }

  /**
   * Closing drops the acknowledgements that the channel holds back, and nothing tells when it has none left.
   * Cancelling the consumer would send them, but would let a standby overtake the messages that are held here.
   */
  async #close(): Promise<void> {
    if (!this.#forget()) return;
    const left = this.#acknowledgedAt + STORING_MS - performance.now();
    if (this.#acknowledgements > UNSTORED_COMMANDS && left > 0) await sleep(left);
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

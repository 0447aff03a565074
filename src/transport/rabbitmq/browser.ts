import { createHash } from "node:crypto";
import type { Channel, ConsumeMessage } from "amqplib";
import { WeirError } from "../../errors/weir-error.js";
import { sleep } from "../backoff.js";
import type { SourceMessage } from "../ports.js";
import type { Endpoint, TransportContext } from "../transport.js";
import { Wakeup } from "../wakeup.js";
import type { ConnectionOptions } from "./connection-options.js";
import { Connector } from "./connector.js";
import { ACCESS_REFUSED, RESOURCE_LOCKED, replyCodeOf } from "./failure.js";
import { toSourceMessage } from "./incoming.js";
import type { Link } from "./link.js";
import { MAX_NAME_BYTES, type QueueSourceOptions } from "./options.js";
import { objectionToLooking } from "./queue-safety.js";

const TURN_MS = 100;
/** Time for a message that has left the queue to arrive. */
const QUIET_MS = 1000;
const [RUNS_PER_RETURN, RETURN_MS] = [16, 5000];
/** How long the broker waits for a quorum queue's count. */
const [COUNT_MS, COUNT_TRIES] = [250, 5];

/** It is all that amqplib reads of a message to answer for it. */
const withTag = (deliveryTag: number) => ({ fields: { deliveryTag } }) as ConsumeMessage;

export interface BrowsedMessage extends SourceMessage {
  readonly tag: number;
}

/**
 * Goes once through the messages that a queue held at the start. The broker keeps each as unacknowledged, and
 * puts back at the close those that were not removed. A consumer gets no more than its prefetch, so each
 * further run of messages comes through a new one, and this process holds only the run in hand.
 */
export class QueueBrowser {
  readonly #endpoint: Endpoint<QueueSourceOptions, ConnectionOptions>;
  readonly #context: TransportContext;
  readonly #connector: Connector<void>;
  readonly #changed = new Wakeup();
  readonly #closing = new AbortController();
  #open: { readonly link: Link; readonly channel: Channel } | undefined;
  #consumer: { readonly tag: string; owed: number } | undefined;
  #arrived: ConsumeMessage[] = [];
  #loss: WeirError | undefined;
  #hasRemoved = false;
  #total = 0;
  #left = 0;

  constructor(endpoint: Endpoint<QueueSourceOptions, ConnectionOptions>, context: TransportContext) {
    this.#endpoint = endpoint;
    this.#context = context;
    this.#connector = new Connector(endpoint.connection, context, async () => {});
  }

  /** The messages that the queue held at the start. */
  get total(): number {
    return this.#total;
  }

  get left(): number {
    return this.#left;
  }

  async open(): Promise<void> {
    const { link } = await this.#connector.connected(this.#closing.signal);
    // A queue that is missing is named as such, before anything is said of its limit.
    await this.#stateOf(link);
    const objection = await objectionToLooking(this.#endpoint, this.#context.folder);
    if (objection) throw objection;
    this.#total = this.#left = await this.#awaitTurn(link);
    const channel = await link.channel();
    const lose = (cause: unknown): void => {
      // amqplib closes a connection's channels just before it tells why.
      queueMicrotask(() => this.#lose(link.explain(cause)));
    };
    channel.on("error", lose).on("close", () => lose(link.outage("the channel is closed")));
    this.#open = { link, channel };
  }

  /** The next messages; none at the end, or when `signal` fires. */
  async take(signal: AbortSignal): Promise<BrowsedMessage[]> {
    const { address, connection } = this.#endpoint;
    const deadline = Date.now() + connection.timeout;
    while (this.#open && this.#left > 0 && !signal.aborted) {
      // Everything has gone back to the queue, so going on would see it twice.
      if (this.#loss) throw this.#loss;
      if (this.#arrived.length > 0) return this.#handOver();
      if (Date.now() > deadline) throw this.#open.link.outage(`${address} has messages, but hands over none`);
      if (!this.#consumer?.owed) await this.#consumeMore(this.#open);
      else if (await this.#hasRunDry(this.#open.link, signal)) {
        const gone = `${this.#left} messages left ${address} before Weir could read them`;
        this.#context.events.warning(`${gone}: they expired, or another consumer has them`);
        this.#left = 0;
      }
    }
    return [];
  }

  /** Acknowledges them, and resolves when the broker has heard. */
  async remove(tags: readonly number[]): Promise<void> {
    if (this.#open === undefined || tags.length === 0) return;
    const { link, channel } = this.#open;
    this.#hasRemoved = true;
    try {
      for (const deliveryTag of tags) channel.ack(withTag(deliveryTag));
      // An acknowledgement has no answer, but a channel answers its requests in order.
      await link.answer(channel.checkQueue(this.#endpoint.target));
    } catch (error) {
      throw this.#loss ?? link.explain(error);
    }
  }

  async close(): Promise<void> {
    this.#closing.abort();
    const open = this.#open;
    this.#open = undefined;
    if (open && !this.#loss) await this.#putBack(open).catch(() => {});
    await this.#connector.close();
  }

  /**
   * Closing alone would put the messages back. But behind a quorum queue a channel holds back what it has past
   * 32 unanswered commands: acknowledgements, which the close would drop, and returns, which would lose their
   * order. Cancelling sends the former, and waiting between returns avoids the latter.
   */
  async #putBack({ link, channel }: { link: Link; channel: Channel }): Promise<void> {
    if (this.#consumer) await link.answer(channel.cancel(this.#consumer.tag));
    const step = RUNS_PER_RETURN * this.#endpoint.options.prefetch;
    // After a removal, some tags are no longer known to the channel.
    const read = this.#hasRemoved ? 0 : this.#total - this.#left;
    const before = read > 0 ? (await this.#stateOf(link)).messageCount : 0;
    for (let back = 0; back < read; ) {
      back = Math.min(read, back + step);
      channel.nack(withTag(back), true, true);
      const deadline = Date.now() + RETURN_MS;
      while ((await this.#stateOf(link)).messageCount < before + back && Date.now() < deadline)
        await sleep(10);
      if (Date.now() >= deadline) break;
    }
    channel.nackAll(true);
    await link.answer(channel.close());
  }

  /** A quorum queue that is slow to count its messages is reported as empty. */
  async #stateOf(link: Link): Promise<{ messageCount: number; consumerCount: number }> {
    for (let tries = 1; ; tries++) {
      const askedAt = performance.now();
      const state = await link.ask((channel) => channel.checkQueue(this.#endpoint.target));
      const isDoubtful = state.messageCount === 0 && performance.now() - askedAt >= COUNT_MS;
      if (!isDoubtful || tries === COUNT_TRIES) return state;
    }
  }

  #lose(cause: WeirError): void {
    this.#loss ??= new WeirError(cause.code, `${cause.message}. What was not removed is back in the queue.`);
    this.#changed.notify();
  }

  #handOver(): BrowsedMessage[] {
    const taken = this.#arrived.slice(0, this.#left);
    this.#arrived = [];
    this.#left -= taken.length;
    return taken.map((each) => ({
      ...toSourceMessage(each, this.#endpoint.options),
      tag: each.fields.deliveryTag,
    }));
  }

  /** The new one starts first, so that others never find the queue without a consumer. */
  async #consumeMore({ link, channel }: { link: Link; channel: Channel }): Promise<void> {
    const { target: queue, options } = this.#endpoint;
    const previous = this.#consumer;
    // The broker takes back by consumer, in the order of their tags.
    const tag = `weir-look-${String(this.#total - this.#left).padStart(12, "0")}`;
    const consumer = { tag, owed: Math.min(options.prefetch, this.#left) };
    this.#consumer = consumer;
    const receive = (message: ConsumeMessage | null): void => {
      if (message === null) this.#lose(link.outage(`the broker cancelled the consumer of queue "${queue}"`));
      else this.#arrived.push(message);
      // A removal makes room for more than was asked for.
      consumer.owed = Math.max(0, consumer.owed - 1);
      this.#changed.notify();
    };
    try {
      await link.answer(channel.prefetch(consumer.owed));
      await link.answer(channel.consume(queue, receive, { consumerTag: consumer.tag }));
      if (previous) await link.answer(channel.cancel(previous.tag));
    } catch (error) {
      throw this.#loss ?? link.explain(error);
    }
  }

  async #hasRunDry(link: Link, signal: AbortSignal): Promise<boolean> {
    const isQuiet = async (): Promise<boolean> => {
      if (this.#arrived.length === 0) await this.#changed.wait(signal, QUIET_MS);
      return this.#arrived.length === 0 && !this.#loss && !signal.aborted;
    };
    return (await isQuiet()) && (await this.#stateOf(link)).messageCount === 0 && isQuiet();
  }

  /** What another consumer holds cannot be seen. Gives the number of messages, once nobody holds any. */
  async #awaitTurn(link: Link): Promise<number> {
    const { address, connection } = this.#endpoint;
    const { signal } = this.#closing;
    for (const deadline = Date.now() + connection.timeout; Date.now() < deadline && !signal.aborted; ) {
      if (await this.#lock(link)) {
        const { messageCount, consumerCount } = await this.#stateOf(link);
        if (consumerCount === 0) return messageCount;
      }
      await sleep(TURN_MS, signal);
    }
    throw new WeirError(
      "unavailable",
      `${address} is being read by another consumer, such as a replay, and what that holds cannot be seen. Try again when it has ended.`,
    );
  }

  /** Two that start together would both find no consumer. An exclusive queue, which ends with its connection, lets one in. */
  async #lock(link: Link): Promise<boolean> {
    const { target } = this.#endpoint;
    const plain = `${target}.weir-look`;
    const name =
      Buffer.byteLength(plain) <= MAX_NAME_BYTES ? plain : createHash("sha256").update(plain).digest("hex");
    const settings = { durable: false, exclusive: true, arguments: { "x-queue-type": "classic" } };
    try {
      await link.ask((channel) => channel.assertQueue(name, settings));
      return true;
    } catch (error) {
      const code = replyCodeOf(error);
      if (code !== RESOURCE_LOCKED && code !== ACCESS_REFUSED) throw error;
      // Without the permission, the count of consumers has to do.
      return code === ACCESS_REFUSED;
    }
  }
}

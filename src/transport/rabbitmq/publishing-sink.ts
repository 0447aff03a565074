import type { WeirError } from "../../errors/weir-error.js";
import type { Delivery, Message, Sink } from "../ports.js";
import type { TransportContext } from "../transport.js";
import type { ConnectionOptions } from "./connection-options.js";
import { type Connected, Connector } from "./connector.js";
import { userOf } from "./dial.js";
import { PRECONDITION_FAILED, replyCodeOf, replyTextOf } from "./failure.js";
import type { Link } from "./link.js";
import { type Publishing, toOutgoing } from "./outgoing.js";
import type { Publication } from "./publisher.js";
import { PublisherPool } from "./publisher-pool.js";
import { isMissing } from "./topology.js";

/** A window is confirmed before the next is sent, so this bounds what waits in the socket's buffer. */
const WINDOW_BYTES = 4 * 1024 * 1024;
/** What any broker can be expected to take. */
const SAFE_BYTES = 64 * 1024;
/** The size of amqplib's buffer for a table of headers. */
const MOST_HEADER_BYTES = 64 * 1024;
/** A content frame's own fields, and the properties that are numbers. */
const FRAME_MARGIN = 64;

/** Where a sink publishes. */
export interface Destination {
  readonly address: string;
  /** Empty for the default exchange, which routes by a queue's name. */
  readonly exchange: string;
  readonly maxInFlight: number;
  readonly unroutable: "wait" | "reject";
  routingKeyOf(message: Message): string;
  /** Runs on each new connection. */
  prepare(link: Link): Promise<void>;
}

export class PublishingSink implements Sink {
  readonly #destination: Destination;
  readonly #publishing: Publishing;
  readonly #connector: Connector<PublisherPool>;
  #largestStored = SAFE_BYTES;

  constructor(destination: Destination, connection: ConnectionOptions, context: TransportContext) {
    this.#destination = destination;
    this.#publishing = { deadLetter: context.role === "dlq", user: userOf(connection) };
    this.#connector = new Connector(connection, context, async (link) => {
      await destination.prepare(link);
      return new PublisherPool(link);
    });
  }

  async open(): Promise<void> {
    await this.#connector.connected();
  }

  async write(delivery: Delivery): Promise<void> {
    const connected = await this.#connector.connected(delivery.signal);
    const mostHeaderBytes = Math.min(MOST_HEADER_BYTES, connected.link.frameBytes) - FRAME_MARGIN;
    for (const window of this.#windowsOf(delivery, mostHeaderBytes))
      await this.#send(connected, window, delivery);
  }

  close(): Promise<void> {
    return this.#connector.close();
  }

  *#windowsOf(delivery: Delivery, mostHeaderBytes: number): Generator<Publication[]> {
    let window: Publication[] = [];
    let bytes = 0;
    for (const [index, message] of delivery.messages.entries()) {
      const { content, options, headerBytes } = toOutgoing(message, this.#publishing);
      if (headerBytes > mostHeaderBytes) {
        delivery.refuse(index, `its headers take more than ${mostHeaderBytes} bytes`, { tooLarge: true });
        continue;
      }
      // The broker does not tell its size limit, and closes the channel at a message past it, which leaves
      // the others in doubt. So a message that is larger than any before it travels alone.
      const alone = content.length > this.#largestStored;
      if (alone && window.length > 0) yield window.splice(0);
      const routingKey = this.#destination.routingKeyOf(message);
      window.push({ index, routingKey, content, options, headerBytes });
      bytes += content.length + headerBytes;
      if (alone || window.length >= this.#destination.maxInFlight || bytes >= WINDOW_BYTES) {
        yield window;
        window = [];
        bytes = 0;
      }
    }
    if (window.length > 0) yield window;
  }

  async #send(connected: Connected<PublisherPool>, window: Publication[], delivery: Delivery): Promise<void> {
    const { link, prepared: publishers } = connected;
    const { address, exchange, unroutable } = this.#destination;
    const { verdicts, failure } = await publishers.publish(exchange, window, delivery.signal);
    const unsettled: Publication[] = [];
    for (const [at, sent] of window.entries()) {
      const verdict = verdicts[at];
      if (verdict === "stored") {
        this.#largestStored = Math.max(this.#largestStored, sent.content.length);
        delivery.confirm(sent.index);
      } else if (verdict instanceof Error) {
        delivery.refuse(sent.index, "AMQP cannot carry one of its headers or properties");
      } else unsettled.push(sent);
    }
    const [first] = unsettled;
    if (first === undefined) return;

    if (isMissing(failure)) throw await this.#recheck(link, `${address} was deleted`);
    if (failure && replyCodeOf(failure) !== PRECONDITION_FAILED) throw failure;
    if (verdicts.includes("nacked"))
      throw link.outage(`${address} refuses messages: a queue is full or down`);
    if (verdicts.includes("returned") && unroutable === "wait") {
      throw await this.#recheck(link, `${address} returned a message, as no queue would take it`);
    }

    // Neither a closed channel nor a return says which message it is about, so only one sent alone is blamed.
    if (window.length > 1) for (const sent of unsettled) await this.#send(connected, [sent], delivery);
    else if (failure === undefined) delivery.refuse(first.index, `no queue is bound to ${address} for it`);
    else {
      const text = replyTextOf(failure);
      const tooLarge = text.startsWith("message size");
      // The broker's other reasons quote the property that it dislikes.
      const cause = tooLarge ? text : text.replace(/ ?['"{:].*/, "");
      delivery.refuse(first.index, `RabbitMQ refused it: ${cause}`, { tooLarge });
    }
  }

  /** A queue or exchange that is gone is named as the cause, or declared again for the next attempt. */
  async #recheck(link: Link, cause: string): Promise<WeirError> {
    await this.#destination.prepare(link);
    return link.outage(cause);
  }
}

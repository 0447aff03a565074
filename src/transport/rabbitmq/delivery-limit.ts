import type { ConsumeMessage } from "amqplib";
import { WeirError } from "../../errors/weir-error.js";
import type { TransportEvents } from "../transport.js";
import { PRECONDITION_FAILED, replyCodeOf } from "./failure.js";

/** Shares of the limit. What is left after the second is for restarts, and for other replicas. */
const WARN_AT = 0.5;
const HALT_AT = 0.75;

const REMEDY = "If the queue has no limit, or a dead-letter exchange, set `delivery_limit: none`";

/**
 * A quorum queue drops a message that has come back more often than its limit. Behind a sink that is down,
 * the broker's consumer time-out takes the held messages back every half hour, so that a night would do it.
 */
export class DeliveryLimit {
  readonly #address: string;
  readonly #limit: number;
  readonly #events: TransportEvents;
  /** The highest count among the messages of the current subscription. */
  #returns = 0;
  #warned = false;

  constructor(address: string, limit: number | "none", events: TransportEvents) {
    this.#address = address;
    this.#limit = limit === "none" ? Number.POSITIVE_INFINITY : limit;
    this.#events = events;
  }

  count({ fields, properties }: ConsumeMessage): void {
    const returns: unknown = fields.redelivered && properties.headers?.["x-delivery-count"];
    if (typeof returns !== "number") return;
    this.#returns = Math.max(this.#returns, returns);
    if (this.#warned || returns < this.#limit * WARN_AT) return;
    this.#warned = true;
    this.#events.warning(`${this.#describe(returns)}. ${REMEDY}`);
  }

  /** Called when nothing that was counted is held any more. */
  reset(): void {
    this.#returns = 0;
  }

  /** Why the source must not subscribe again after this loss, if it must not. */
  objection(loss: WeirError): WeirError | undefined {
    const returns = this.#returns + 1;
    const timedOut = replyCodeOf(loss) === PRECONDITION_FAILED;
    if (!timedOut || returns < this.#limit * HALT_AT) return undefined;
    const remedy = `Mend what holds the route up, then pause and resume it. ${REMEDY}`;
    return new WeirError("would_lose_data", `stopped reading, as ${this.#describe(returns)}. ${remedy}`);
  }

  #describe(returns: number): string {
    return `a message has gone back to ${this.#address} ${returns} times, and the queue drops it after ${this.#limit}`;
  }
}

import { type ConfirmChannel, IllegalOperationError, type Message } from "amqplib";
import type { WeirError } from "../../errors/weir-error.js";
import type { Link } from "./link.js";
import type { Outgoing } from "./outgoing.js";

export interface Publication extends Outgoing {
  /** In its delivery. */
  readonly index: number;
  readonly routingKey: string;
}

/** No verdict means that the message may or may not be stored. An Error is why it cannot be encoded. */
export type Verdict = "stored" | "returned" | "nacked" | Error | undefined;

export interface Published {
  /** In the order of the publications. */
  readonly verdicts: readonly Verdict[];
  /** Why some have no verdict. */
  readonly failure?: WeirError;
}

/** A confirm channel that carries one window of messages at a time, so that a failure has one owner. */
export class Publisher {
  readonly #link: Link;
  readonly #channel: ConfirmChannel;
  #open = true;
  #closedBy: unknown = new Error("the channel is closed");

  constructor(link: Link, channel: ConfirmChannel) {
    this.#link = link;
    this.#channel = channel;
    channel.on("error", (error) => {
      this.#closedBy = error;
    });
    // Before amqplib's own listener, which fails the waiting confirms as if they had been nacked.
    channel.prependListener("close", () => {
      this.#open = false;
    });
  }

  get usable(): boolean {
    return this.#open && this.#link.failure === undefined;
  }

  async publish(exchange: string, window: readonly Publication[], signal: AbortSignal): Promise<Published> {
    const verdicts: Verdict[] = window.map(() => undefined);
    // An unroutable message is still confirmed, so only the absence of a return proves that it is stored.
    // A return comes before its confirm but has no tag, so every waiting message that looks like it is marked.
    const markReturned = ({ fields, content }: Message): void => {
      for (const [at, sent] of window.entries()) {
        if (sent.routingKey === fields.routingKey && sent.content.equals(content))
          verdicts[at] ??= "returned";
      }
    };
    this.#channel.on("return", markReturned);
    try {
      await this.#link.answer(this.#send(exchange, window, verdicts), signal);
      return verdicts.includes(undefined)
        ? { verdicts, failure: this.#link.explain(this.#closedBy) }
        : { verdicts };
    } catch (error) {
      // Answers are still on their way, and the next window must not take them for its own.
      this.#open = false;
      this.#channel.close().catch(() => {});
      return { verdicts: [...verdicts], failure: this.#link.explain(error) };
    } finally {
      this.#channel.off("return", markReturned);
    }
  }

  #send(exchange: string, window: readonly Publication[], verdicts: Verdict[]): Promise<void> {
    return new Promise((resolve) => {
      let waiting = window.length;
      const settle = (at: number, verdict: Verdict): void => {
        verdicts[at] ??= verdict;
        if (--waiting === 0) resolve();
      };
      for (const [at, { routingKey, content, options }] of window.entries()) {
        try {
          this.#channel.publish(exchange, routingKey, content, options, (error) => {
            settle(at, error ? (this.#open ? "nacked" : undefined) : "stored");
          });
        } catch (error) {
          settle(at, error instanceof Error && !(error instanceof IllegalOperationError) ? error : undefined);
        }
      }
    });
  }
}

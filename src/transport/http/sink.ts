import { type Agent, STATUS_CODES } from "node:http";
import { WeirError } from "../../errors/weir-error.js";
import { Backoff, sleep } from "../backoff.js";
import type { Delivery, Message, Sink } from "../ports.js";
import type { Endpoint, TransportContext } from "../transport.js";
import { newAgent } from "./agent.js";
import type { SinkOptions } from "./options.js";
import { type Answer, post } from "./post.js";
import { reach, unreachable } from "./reach.js";
import { fixedHeaders, requestHeaders } from "./request-headers.js";
import { retryAfterMs } from "./retry-after.js";

/** The statuses by which an application says that the message is at fault. */
const REFUSALS = [400, 413, 422];
const TOO_LARGE = 413;

const describe = (answer: Answer): string =>
  "status" in answer ? `HTTP ${answer.status} ${STATUS_CODES[answer.status] ?? ""}`.trim() : answer.failure;

/** Posts each message once the one before it, of the same origin, has been answered for good. */
export class HttpSink implements Sink {
  readonly #endpoint: Endpoint<SinkOptions>;
  readonly #context: TransportContext;
  readonly #url: URL;
  readonly #headers: Map<string, string>;
  readonly #failing = new Set<Delivery>();
  #agent: Agent;

  constructor(endpoint: Endpoint<SinkOptions>, context: TransportContext) {
    this.#endpoint = endpoint;
    this.#context = context;
    this.#url = new URL(`${endpoint.scheme}:${endpoint.target}`);
    this.#headers = new Map([["host", this.#url.host], ...fixedHeaders(this.#url, endpoint.options.headers)]);
    this.#agent = this.#newAgent();
  }

  /** An application that starts later than its sidecar is no failure, but a bad certificate is. */
  async open(): Promise<void> {
    if (this.#url.protocol !== "https:") return;
    await reach(this.#endpoint, this.#context.folder).catch((error: WeirError) => {
      if (!error.retryable) throw error;
    });
  }

  async write(delivery: Delivery): Promise<void> {
    try {
      for (const [index, message] of delivery.messages.entries())
        await this.#deliver(delivery, index, message);
    } finally {
      this.#recover(delivery);
    }
  }

  async close(): Promise<void> {
    this.#agent.destroy();
  }

  /** Retries here, not in the route, so that every attempt has the same Idempotency-Key and is counted. */
  async #deliver(delivery: Delivery, index: number, message: Message): Promise<void> {
    const { signal } = delivery;
    const { address, options } = this.#endpoint;
    const { timeout, attempts = Number.POSITIVE_INFINITY } = options;
    const headers = requestHeaders(message, delivery.idOf(index), this.#headers);
    const backoff = new Backoff();
    let failures = 0;

    while (!signal.aborted) {
      const answer = await post({
        url: this.#url,
        agent: this.#agent,
        headers,
        body: message.value,
        timeout,
        signal,
      });
      const status = "status" in answer ? answer.status : 0;
      const stage = "stage" in answer ? answer.stage : "sent";
      if (status >= 200 && status < 300) {
        delivery.confirm(index);
        return this.#recover(delivery);
      }
      if (REFUSALS.includes(status)) {
        delivery.refuse(index, `${address} answered ${describe(answer)}`, { tooLarge: status === TOO_LARGE });
        return this.#recover(delivery);
      }
      if (signal.aborted || stage === "stale") continue;
      // An application that is not there has not seen the message, so that costs it no attempt.
      if (stage === "sent" && ++failures >= attempts) {
        const times = failures === 1 ? "1 attempt" : `${failures} attempts`;
        delivery.refuse(index, `${address} did not take it in ${times}: ${describe(answer)}`);
        return this.#recover(delivery);
      }

      const failure =
        stage === "sent"
          ? new WeirError("unavailable", `${address}: ${describe(answer)}`)
          : unreachable(address, describe(answer));
      this.#failing.add(delivery);
      this.#context.events.outage(failure);
      delivery.held?.(failure);
      const asked = "status" in answer ? retryAfterMs(answer.retryAfter, Date.now()) : 0;
      await Promise.all([backoff.wait(signal), sleep(asked, signal)]);
      // Picks up a renewed certificate. The old agent's connections end by themselves.
      if (stage === "unsent" && options.tls) this.#agent = this.#newAgent();
    }
    throw new WeirError("unavailable", `${address}: the write was called off`);
  }

  #recover(delivery: Delivery): void {
    if (this.#failing.delete(delivery) && this.#failing.size === 0) this.#context.events.recovered();
  }

  #newAgent(): Agent {
    return newAgent(this.#url, this.#endpoint.options.tls, this.#context.folder);
  }
}

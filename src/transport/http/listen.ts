import type { IncomingMessage, ServerResponse } from "node:http";
import type { Outcome } from "../../value/outcome.js";
import type { Batch, Origin, Source, SourceMessage } from "../ports.js";
import type { Endpoint, TransportContext } from "../transport.js";
import { Wakeup } from "../wakeup.js";
import type { ListenOptions } from "./options.js";
import { objection, toSourceMessage } from "./posted.js";
import { type Reply, replyTo, send, tooLarge, tryLater } from "./replies.js";

const MOST_HELD_BYTES = 64 * 1024 * 1024;

/** A request, from its first byte until Weir lets go of its body. */
interface Posting {
  readonly response: ServerResponse;
  readonly timer: NodeJS.Timeout;
  readonly chunks: Buffer[];
  bytes: number;
}

/** Takes messages as POST requests. It stores nothing: until it has its 202, a message is the sender's. */
export class ListenSource implements Source {
  readonly #origin: Origin;
  readonly #options: ListenOptions;
  readonly #context: TransportContext;
  readonly #stopListening: () => void;
  readonly #changed = new Wakeup();
  readonly #postings = new Set<Posting>();
  /** Those that are read to their end, in that order. */
  readonly #complete = new Map<Posting, SourceMessage>();
  /** Those in the batch that is out. */
  #out = new Set<Posting>();
  #heldBytes = 0;
  #state: "starting" | "open" | "closing" = "starting";
  #paused = false;

  constructor({ address, target, options }: Endpoint<ListenOptions>, context: TransportContext) {
    this.#origin = { address };
    this.#options = options;
    this.#context = context;
    // Before `open`, since a sender that is early takes a 404 for final, and a 503 not.
    this.#stopListening = context.listen(target, (request, response) => this.#receive(request, response));
  }

  async open(): Promise<void> {
    this.#state = "open";
  }

  async next(signal: AbortSignal): Promise<Batch | undefined> {
    while (!signal.aborted && this.#state !== "closing") {
      if (this.#out.size === 0 && this.#complete.size > 0) return this.#batch();
      if (this.#context.untilIdle && this.#postings.size === 0) break;
      await this.#changed.wait(signal);
    }
    return undefined;
  }

  setPaused(paused: boolean): void {
    this.#paused = paused;
    if (paused) this.#turnAwayWaiting("the route is paused");
  }

  async close(): Promise<void> {
    this.#state = "closing";
    this.#out = new Set();
    this.#turnAwayWaiting("the route is closing");
    this.#stopListening();
    this.#changed.notify();
  }

  #receive(request: IncomingMessage, response: ServerResponse): void {
    const { maxBytes } = this.#context.limits;
    const refused = objection(request, this.#options.token, maxBytes) ?? this.#unwilling();
    if (refused) send(response, refused);
    else this.#read(request, response);
  }

  #read(request: IncomingMessage, response: ServerResponse): void {
    const { maxBytes } = this.#context.limits;
    const { timeout } = this.#options;
    const giveUp = (): void =>
      this.#answer(posting, tryLater(`the message was not confirmed within ${timeout} ms`));
    const posting: Posting = { response, timer: setTimeout(giveUp, timeout), chunks: [], bytes: 0 };
    this.#postings.add(posting);
    // A sender that has hung up will send its message again.
    response.on("close", () => this.#release(posting));
    request.on("data", (chunk: Buffer) => {
      if (!this.#postings.has(posting)) return;
      posting.chunks.push(chunk);
      posting.bytes += chunk.length;
      this.#heldBytes += chunk.length;
      if (posting.bytes > maxBytes) this.#answer(posting, tooLarge(maxBytes));
      else if (this.#heldBytes > Math.max(MOST_HELD_BYTES, maxBytes)) {
        this.#answer(posting, tryLater("too many bytes are waiting"));
      }
    });
    request.on("end", () => {
      if (!this.#postings.has(posting)) return;
      this.#complete.set(posting, toSourceMessage(request, Buffer.concat(posting.chunks.splice(0))));
      this.#changed.notify();
    });
  }

  #unwilling(): Reply | undefined {
    if (this.#state !== "open") return tryLater(`the route is ${this.#state}`);
    if (this.#paused) return tryLater("the route is paused");
    return this.#postings.size >= this.#options.max_pending
      ? tryLater("too many messages are waiting")
      : undefined;
  }

  #batch(): Batch {
    const postings = [...this.#complete.keys()];
    this.#out = new Set(postings);
    const settle = (outcomes: readonly Outcome[]): boolean => {
      this.#out = new Set();
      for (const [index, posting] of postings.entries()) {
        const outcome = outcomes[index];
        if (outcome) this.#answer(posting, replyTo(outcome));
        else if (posting.response.headersSent || posting.response.destroyed) this.#release(posting);
      }
      if (this.#paused) this.#turnAwayWaiting("the route is paused");
      this.#changed.notify();
      return true;
    };
    return {
      origin: this.#origin,
      messages: [...this.#complete.values()],
      revoked: new AbortController().signal,
      begin: () => ({ commit: async (outcomes) => settle(outcomes), abort: async () => void settle([]) }),
    };
  }

  #turnAwayWaiting(cause: string): void {
    for (const posting of this.#postings) if (!this.#out.has(posting)) this.#answer(posting, tryLater(cause));
  }

  #answer(posting: Posting, reply: Reply): void {
    send(posting.response, reply);
    this.#release(posting);
  }

  /** A posting that is out keeps counting against the limits, as the route still holds its bytes. */
  #release(posting: Posting): void {
    clearTimeout(posting.timer);
    if (this.#out.has(posting) || !this.#postings.delete(posting)) return;
    this.#complete.delete(posting);
    posting.chunks.length = 0;
    this.#heldBytes -= posting.bytes;
    if (this.#postings.size === 0) this.#changed.notify();
  }
}

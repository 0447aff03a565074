import type { Agent } from "node:http";
import { WeirError } from "../../../errors/weir-error.js";
import { sleep } from "../../backoff.js";
import { untilAborted } from "../../until-aborted.js";
import { newAgent } from "../agent.js";
import { type Answer, exchange, StaleConnection } from "./exchange.js";
import type { SourceOptions } from "./options.js";
import type { Request } from "./request.js";
import { SignIn } from "./sign-in.js";
import { holdsPage, StatusError } from "./statuses.js";
import { ACCEPTED_ENCODINGS } from "./unpack.js";

const REDIRECTS = [301, 302, 303, 307, 308];
const MOST_REDIRECTS = 10;

/** Makes one attempt at a request: signed in, at the allowed rate, and through its redirects. */
export class Client {
  readonly signIn: SignIn;
  readonly #options: SourceOptions;
  readonly #folder: string;
  readonly #signal: AbortSignal;
  readonly #agents = new Map<string, Agent>();
  #nextTurn = 0;

  constructor(address: URL, options: SourceOptions, folder: string, signal: AbortSignal) {
    this.signIn = new SignIn(address, options, folder);
    this.#options = options;
    this.#folder = folder;
    this.#signal = signal;
  }

  /** Throws a WeirError unless the answer holds a page. */
  async send(request: Request): Promise<Answer> {
    let answer = await this.#follow(request);
    if (answer.status === 401 && this.signIn.renew()) answer = await this.#follow(request);
    if (holdsPage(answer)) return answer;
    throw new StatusError(answer, this.signIn.origin);
  }

  close(): void {
    for (const agent of this.#agents.values()) agent.destroy();
  }

  async #follow(first: Request): Promise<Answer> {
    let request = first;
    let isHome = true;
    for (let hops = 0; hops <= MOST_REDIRECTS; hops++) {
      // Once away, it is another origin that picks the URL, even if that leads back.
      isHome &&= request.url.origin === this.signIn.origin;
      const answer = await this.#exchange(request, isHome).catch((error) => {
        if (error instanceof StaleConnection) return this.#exchange(request, isHome);
        throw error;
      });
      const { location } = answer.headers;
      if (!REDIRECTS.includes(answer.status) || location === undefined) return answer;
      const url = webUrl(location, answer.url, "a redirect");
      if (answer.url.protocol === "https:" && url.protocol === "http:")
        throw new WeirError("permission_denied", `the server redirects to ${url.origin}, which has no TLS`);
      // As a GET, any other would lose the body's filters and page.
      request = answer.status === 303 ? { url, method: "GET", body: undefined } : { ...request, url };
    }
    throw new WeirError("invalid_input", `the server redirects more than ${MOST_REDIRECTS} times`);
  }

  async #exchange(request: Request, isHome: boolean): Promise<Answer> {
    const { timeout, max_page_bytes: maxBytes, rate_limit: interval } = this.#options;
    const signal = this.#signal;
    if (interval !== undefined)
      await sleep(Math.ceil(Math.max(0, this.#nextTurn - performance.now())), signal);
    const { url, headers: own } = isHome
      ? await untilAborted(this.signIn.signed(request.url), signal)
      : this.signIn.unsigned(request);
    const headers = {
      accept: "application/json, */*;q=0.5",
      "accept-encoding": ACCEPTED_ENCODINGS,
      ...(request.body && { "content-type": "application/json" }),
      ...own,
    };
    this.#nextTurn = performance.now() + (interval ?? 0);
    return exchange({
      ...request,
      url,
      headers,
      agent: this.#agentFor(url, isHome),
      timeout,
      maxBytes,
      signal,
    });
  }

  #agentFor(url: URL, isHome: boolean): Agent {
    const { tls } = this.#options;
    const key = `${url.protocol}${isHome}`;
    // A client certificate is a credential too.
    const agent =
      this.#agents.get(key) ?? newAgent(url, isHome ? tls : { ca_file: tls?.ca_file }, this.#folder);
    this.#agents.set(key, agent);
    return agent;
  }
}

/** Its error does not quote the reference, which may hold a credential. */
export function webUrl(reference: string, base: URL, what: string): URL {
  const url = URL.canParse(reference, base.href) ? new URL(reference, base) : undefined;
  if (url && /^https?:$/.test(url.protocol)) return url;
  throw new WeirError("invalid_input", `${what} is not an http or https URL`);
}

import type { IncomingMessage, ServerResponse } from "node:http";
import { type Caller, requireWriter } from "../api/caller.js";
import type { Endpoint } from "../api/endpoint.js";
import { Refusal } from "../api/problem.js";
import type { ApiOptions } from "../config/api-options.js";
import type { Access } from "./access.js";

const MINUTE_MS = 60_000;
const HEADERS = {
  "cache-control": "no-store",
  "content-security-policy": "default-src 'none'; frame-ancestors 'none'",
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-resource-policy": "same-origin",
  "referrer-policy": "same-origin",
  "x-content-type-options": "nosniff",
};

/** What a request asks for. Both are missing for one of the console's files, or an unknown path. */
export interface Asked {
  readonly isPage?: boolean | undefined;
  readonly endpoint?: Endpoint | undefined;
}

/** What every request for the API or the console passes before its body is read: access, rate and role. */
export class Gate {
  readonly options: ApiOptions;
  readonly #access: Access;
  readonly #onLoopback: boolean;
  readonly #counts = new Map<string, number>();
  #minuteEnd = 0;

  constructor(access: Access, options: ApiOptions, onLoopback: boolean) {
    this.options = options;
    this.#access = access;
    this.#onLoopback = onLoopback;
  }

  /** Throws a Refusal. Either way, it sets the headers that the answer needs. */
  admit(request: IncomingMessage, response: ServerResponse, { isPage, endpoint }: Asked): Caller {
    for (const [name, value] of Object.entries(HEADERS)) response.setHeader(name, value);
    const caller = this.#access.admit(request, { isPage, steers: endpoint?.steers }, this.#onLoopback);
    if (caller instanceof Refusal) {
      // Counted apart, so that they cannot use up a real caller's share.
      this.#count(`refused ${request.socket.remoteAddress}`, response);
      // Basic makes a browser ask for the token, so no page need be open to all. Only the page asks, and only once.
      if (caller.code === "unauthorized")
        response.setHeader("www-authenticate", `${isPage ? "Basic" : "Bearer"} realm="Weir"`);
      throw caller;
    }
    if (!endpoint?.unlimited) this.#count(`caller ${caller.name}`, response);
    if (endpoint?.role === "write") requireWriter(caller);
    return caller;
  }

  #count(key: string, response: ServerResponse): void {
    const now = performance.now();
    if (now >= this.#minuteEnd) {
      this.#counts.clear();
      this.#minuteEnd = now + MINUTE_MS;
    }
    const count = (this.#counts.get(key) ?? 0) + 1;
    this.#counts.set(key, count);
    const most = this.options.requests_per_minute;
    if (count <= most) return;
    response.setHeader("retry-after", Math.ceil((this.#minuteEnd - now) / 1000));
    throw new Refusal("too_many_requests", `more than ${most} requests came in a minute`);
  }
}

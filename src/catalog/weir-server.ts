import { type ErrorCode, WeirError } from "../errors/weir-error.js";
import { type Snapshot, snapshot } from "../store/bundle.js";
import { truncate } from "../value/text.js";
import type { Feed } from "./feed.js";
import { causeOf, collect, TIMEOUT_SECONDS } from "./read-bytes.js";

const MAX_BYTES = 256 * 1024 * 1024;
const CODES: Readonly<Record<number, ErrorCode>> = {
  401: "authentication_failed",
  403: "permission_denied",
  404: "not_found",
};

export interface Answer {
  readonly status: number;
  /** Undefined unless it is JSON. */
  readonly body: unknown;
}

/** Another Weir's REST API. */
export class WeirServer implements Feed {
  readonly name: string;
  readonly #api: string;
  readonly #token: string | undefined;
  readonly #closed = new AbortController();

  /** Not WEIR_API_TOKEN, which would also make a token for that server the admin's token of this process. */
  constructor(address: string, token = process.env.WEIR_STORE_TOKEN) {
    const { origin, pathname, username, password } = new URL(address);
    this.name = origin + pathname.replace(/(\/api\/v1)?\/?$/, "");
    this.#api = `${this.name}/api/v1`;
    this.#token = token?.trim() || undefined;
    if (username + password !== "")
      throw this.#failure(
        "invalid_config",
        "its address must have no user or password. Give a token in WEIR_STORE_TOKEN",
      );
    // fetch would quote it in its error.
    if (/[^ -~]/.test(this.#token ?? ""))
      throw this.#failure("invalid_config", "the token must be one line of ASCII text");
  }

  async snapshot(names: readonly string[] | undefined, known?: string): Promise<Snapshot | undefined> {
    const query = new URLSearchParams(names?.map((name): [string, string] => ["name", name]));
    if (known !== undefined) query.set("known", known);
    const answer = await this.ask("GET", `snapshot?${query}`);
    if (answer.status === 204 && known !== undefined) return undefined;
    const read = answer.status === 200 ? snapshot.safeParse(answer.body).data : undefined;
    if (!read) throw this.failureOf(answer);
    return read;
  }

  /** A redirect is not followed, since the token would go with it. */
  async ask(method: "GET" | "POST" | "PUT", path: string, body?: object): Promise<Answer> {
    const attempt = new AbortController();
    const abort = (): void => attempt.abort(new DOMException("", "TimeoutError"));
    const timer = setTimeout(abort, TIMEOUT_SECONDS * 1000);
    this.#closed.signal.addEventListener("abort", abort);
    try {
      const response = await fetch(`${this.#api}/${path}`, {
        method,
        body: body && JSON.stringify(body),
        headers: {
          ...(body && { "content-type": "application/json" }),
          ...(this.#token && { authorization: `Bearer ${this.#token}` }),
        },
        redirect: "manual",
        signal: attempt.signal,
      });
      const text = response.body ? String(await collect(response.body, MAX_BYTES)) : "";
      return { status: response.status, body: jsonIn(text) };
    } catch (error) {
      throw this.#failure("unavailable", causeOf(error));
    } finally {
      clearTimeout(timer);
      this.#closed.signal.removeEventListener("abort", abort);
    }
  }

  /** For an answer that the caller has no use for. */
  failureOf({ status, body }: Answer): WeirError {
    const { detail } = Object(body);
    const said = typeof detail === "string" ? `: ${truncate(detail.replace(/\p{Cc}/gu, " "), 300)}` : "";
    const mayPass = status === 408 || status === 429 || status >= 500;
    const cause =
      status < 300 ? "its answer is not one that this release of Weir reads" : `it answered ${status}${said}`;
    const hint = status === 401 && !this.#token ? ". Give a token in WEIR_STORE_TOKEN" : "";
    return this.#failure(
      CODES[status] ?? (mayPass ? "unavailable" : "invalid_config"),
      cause.replace(/\.$/, "") + hint,
    );
  }

  async close(): Promise<void> {
    this.#closed.abort();
  }

  #failure(code: ErrorCode, cause: string): WeirError {
    return new WeirError(code, `cannot use the server ${this.name}: ${cause}`);
  }
}

function jsonIn(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

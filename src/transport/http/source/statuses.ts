import { STATUS_CODES } from "node:http";
import { type ErrorCode, WeirError } from "../../../errors/weir-error.js";
import { retryAfterMs } from "../retry-after.js";
import type { Answer } from "./exchange.js";

const REFUSALS: Readonly<Record<number, [ErrorCode, string]>> = {
  202: ["invalid_input", "The server has only taken an order for the data, and Weir does not wait for it"],
  206: ["invalid_input", "That is only a part of the answer"],
  400: ["invalid_config", "Check the query, the body and the names of the parameters"],
  401: ["authentication_failed", "The credentials are missing, wrong or out of date"],
  403: ["permission_denied", "The credentials are missing, or do not allow this request"],
  404: ["not_found", "Check the address"],
  405: ["invalid_config", "Check `method`"],
  410: ["not_found", "The address is gone, or a cursor has expired"],
  422: ["invalid_config", "Check the query, the body and the names of the parameters"],
};

/** An answer that holds no page. Its body is never read, since it may quote the request's credentials. */
export class StatusError extends WeirError {
  readonly status: number;
  /** The message without its advice. */
  readonly summary: string;
  /** What the server asks for. */
  readonly waitMs: number;

  constructor({ status, headers, askedAt, url }: Answer, home: string) {
    const retryAfter = headers["retry-after"] ?? untilQuotaResets(status, headers, askedAt);
    // Some servers say 403 for their rate limit.
    const isBusy =
      status >= 500 || status === 408 || status === 429 || (status === 403 && retryAfter !== undefined);
    const [code, advice] = isBusy
      ? (["unavailable"] as const)
      : (REFUSALS[status] ?? (["invalid_input"] as const));
    const where =
      url.origin === home ? "" : ` from ${url.origin}, which is another origin and so got no credentials`;
    const summary = `${`HTTP ${status} ${STATUS_CODES[status] ?? ""}`.trim()}${where}`;
    super(code, advice ? `${summary}. ${advice}` : summary);
    this.summary = summary;
    this.status = status;
    this.waitMs = retryAfterMs(retryAfter, askedAt);
  }
}

/** In seconds, from a server that tells of a spent quota in headers of its own, as GitHub does. */
function untilQuotaResets(status: number, headers: Answer["headers"], now: number): string | undefined {
  const reset = Number(headers["x-ratelimit-reset"]);
  if ((status !== 403 && status !== 429) || headers["x-ratelimit-remaining"] !== "0" || !(reset >= 0))
    return undefined;
  // It may be a wait in seconds, or a time in seconds or milliseconds since 1970.
  if (reset < 1e9) return String(reset);
  return String(Math.max(0, Math.ceil((reset < 1e12 ? reset : reset / 1000) - now / 1000)));
}

/** PostgREST and its like answer 206 for a page, and count records where a part of a file counts bytes. */
export function holdsPage({ status, headers }: Answer): boolean {
  if (status === 206) return !/^bytes/i.test(headers["content-range"] ?? "");
  return status >= 200 && status < 300 && status !== 202;
}

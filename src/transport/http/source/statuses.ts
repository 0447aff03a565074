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
  /** What `Retry-After` asks for. */
  readonly waitMs: number;

  constructor({ status, headers, askedAt, url }: Answer, home: string) {
    const retryAfter = headers["retry-after"];
    // Some servers say 403 for their rate limit.
    const isBusy =
      status >= 500 || status === 408 || status === 429 || (status === 403 && retryAfter !== undefined);
    const [code, advice] = isBusy
      ? (["unavailable"] as const)
      : (REFUSALS[status] ?? (["invalid_input"] as const));
    const where =
      url.origin === home ? "" : ` from ${url.origin}, which is another origin and so got no credentials`;
    const text = `HTTP ${status} ${STATUS_CODES[status] ?? ""}`.trim();
    super(code, `${text}${where}${advice ? `. ${advice}` : ""}`);
    this.status = status;
    this.waitMs = retryAfterMs(retryAfter, askedAt);
  }
}

/** PostgREST and its like answer 206 for a page, and count records where a part of a file counts bytes. */
export function holdsPage({ status, headers }: Answer): boolean {
  if (status === 206) return !/^bytes/i.test(headers["content-range"] ?? "");
  return status >= 200 && status < 300 && status !== 202;
}

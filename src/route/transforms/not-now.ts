/** Of a connection that could not be made or broke off, in Node and in its `fetch`. */
const NETWORK_CODES = new Set(
  `ECONNREFUSED ECONNRESET ECONNABORTED EPIPE ETIMEDOUT EHOSTUNREACH ENETUNREACH ENETDOWN ENOTFOUND EAI_AGAIN
   UND_ERR_CONNECT_TIMEOUT UND_ERR_HEADERS_TIMEOUT UND_ERR_BODY_TIMEOUT UND_ERR_SOCKET`.split(/\s+/),
);
const MOST_CAUSES = 5;

/** A step has no answer for now, through no fault of the record. */
export class NotNow {
  /** It tells nothing of the record. */
  readonly reason: string;

  constructor(reason: string) {
    this.reason = reason;
  }
}

/** Whether what a user's function threw is an outage. The outermost `retryable` has the last word. */
export function isOutage(thrown: unknown): boolean {
  let error = thrown;
  for (let depth = 0; depth < MOST_CAUSES && error; depth++) {
    const { retryable, code, name, cause } = Object(error);
    if (typeof retryable === "boolean") return retryable;
    if (NETWORK_CODES.has(code) || name === "TimeoutError") return true;
    error = cause;
  }
  return false;
}

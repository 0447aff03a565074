import { WeirError } from "../../../errors/weir-error.js";

export interface Grant {
  readonly token: string;
  /** Counted from the request, so that a slow answer errs on the early side. */
  readonly lifetimeMs: number;
}

/** The share of its life after which a token is replaced, as in the Java client. */
const REFRESH_AT = 0.8;
const RETRY_MS = 5000;

/**
 * Shares one token, and one request for the next, among all connections. A broker makes each connection
 * sign in again before its token expires, so refreshing on demand needs no timer.
 */
export function cachedTokens(request: () => Promise<Grant>, now: () => number): () => Promise<string> {
  let held: { token: string; refreshAt: number; expiresAt: number } | undefined;
  let inFlight: Promise<string> | undefined;

  async function refresh(): Promise<string> {
    const askedAt = now();
    try {
      const { token, lifetimeMs } = await request();
      held = { token, refreshAt: askedAt + lifetimeMs * REFRESH_AT, expiresAt: askedAt + lifetimeMs };
    } catch (error) {
      const isOutage = error instanceof WeirError && error.retryable;
      if (!isOutage || held === undefined || now() >= held.expiresAt) throw error;
      // The token in hand still works, so a short outage of its issuer stops nothing.
      held.refreshAt = now() + Math.min(RETRY_MS, (held.expiresAt - now()) / 2);
    }
    return held.token;
  }

  return async () => {
    if (held !== undefined && now() < held.refreshAt) return held.token;
    inFlight ??= refresh().finally(() => {
      inFlight = undefined;
    });
    return inFlight;
  };
}

import { WeirError } from "../../errors/weir-error.js";

/** A mistaken header must not stop a route for days. */
const LONGEST_MS = 3_600_000;

/** Reads `Retry-After`, in seconds or as a date, as milliseconds to wait. 0 if it is absent or unreadable. */
export function retryAfterMs(header: string | undefined, now: number): number {
  if (header === undefined) return 0;
  let wait = 0;
  if (/^\d+(\.\d+)?$/.test(header)) wait = Number(header) * 1000;
  // The oldest of HTTP's three forms of date names no zone, and means GMT.
  else if (/^[A-Z][a-z]{2}/.test(header)) wait = Date.parse(header.replace(/( GMT)?$/, " GMT")) - now;
  return wait > 0 ? Math.min(wait, LONGEST_MS) : 0;
}

/** An outage whose server may have said how long to wait. */
export class Busy extends WeirError {
  readonly waitMs: number;

  constructor(message: string, waitMs: number) {
    super("unavailable", message);
    this.waitMs = waitMs;
  }
}

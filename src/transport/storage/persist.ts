import { WeirError } from "../../errors/weir-error.js";
import { Backoff } from "../backoff.js";
import type { TransportEvents } from "../transport.js";

export type Outages = Partial<Pick<TransportEvents, "outage" | "recovered">>;

/** Tries through outages, in plain sight, until `signal` fires. */
export async function persist<T>(
  step: () => Promise<T>,
  events: Outages | undefined,
  signal: AbortSignal,
): Promise<T> {
  for (const backoff = new Backoff(); ; await backoff.wait(signal)) {
    try {
      const result = await step();
      events?.recovered?.();
      return result;
    } catch (error) {
      if (signal.aborted || !(error instanceof WeirError && error.retryable)) throw error;
      events?.outage?.(error);
    }
  }
}

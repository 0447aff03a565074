import { WeirError } from "../../../errors/weir-error.js";
import { AskedToWait } from "../../asked-to-wait.js";
import { Backoff, sleep } from "../../backoff.js";
import type { TransportEvents } from "../../transport.js";
import { Busy } from "../retry-after.js";
import type { SourceOptions } from "./options.js";
import { StatusError } from "./statuses.js";

export interface Retrying {
  readonly options: Pick<SourceOptions, "attempts" | "max_retry_after">;
  readonly events: TransportEvents;
  readonly signal: AbortSignal;
}

/** Tries `work` through outages, up to the options' bounds. `what` opens the message of each outage. */
export async function withRetries<T>(
  work: () => Promise<T>,
  what: string,
  { options, events, signal }: Retrying,
): Promise<T> {
  const backoff = new Backoff();
  for (let attempt = 1; ; attempt++) {
    try {
      const result = await work();
      events.recovered();
      return result;
    } catch (error) {
      if (!(error instanceof WeirError && error.retryable) || signal.aborted) throw error;
      const cause = error.message.replace(/\.$/, "");
      const asked = error instanceof StatusError || error instanceof Busy ? error.waitMs : 0;
      if (attempt >= options.attempts)
        throw attempt === 1
          ? error
          : new WeirError("unavailable", `${cause}. Gave up after ${attempt} attempts`);
      if (asked > options.max_retry_after) {
        const wait = `The server asks for a wait of at least ${Math.floor(asked / 1000)} s, which is over max_retry_after`;
        throw new WeirError("unavailable", `${cause}. ${wait}`);
      }
      const asks = asked > 0 ? `. The server asks for a wait of ${Math.ceil(asked / 1000)} s` : "";
      events.outage(new AskedToWait(`${what}${cause}${asks}`, asked));
      await Promise.all([backoff.wait(signal), sleep(asked, signal)]);
    }
  }
}

import { WeirError } from "../errors/weir-error.js";
import type { Filter } from "./filter.js";
import type { DeadLetterQueue } from "./queue.js";
import type { ReplayProgress, ReplayResult } from "./results.js";

export interface ReplayOptions {
  readonly filter?: Filter | undefined;
  /** `VERSION`, or `NAME@VERSION` on a route with several contracts. Otherwise the highest active judges. */
  readonly versions?: readonly string[] | undefined;
  readonly dryRun?: boolean | undefined;
  /** The most messages a second. */
  readonly rate?: number | undefined;
  /** Allows a replay into a compacted topic. */
  readonly force?: boolean | undefined;
  readonly onProgress?: ((progress: ReplayProgress) => void) | undefined;
  /** Ends the replay after the batch in flight. The call then resolves, with `stopped`. */
  readonly signal?: AbortSignal | undefined;
}

export async function replay(_queue: DeadLetterQueue, _options: ReplayOptions = {}): Promise<ReplayResult> {
  throw new WeirError("unavailable", "dead letters cannot be read yet");
}

import { WeirError } from "../errors/weir-error.js";
import type { ReadOptions } from "./filter.js";
import type { DeadLetterQueue } from "./queue.js";
import type { Summary } from "./results.js";

export interface SummaryOptions extends ReadOptions {
  /** `cause` (the default), `contract`, `version`, `path`, `code`, `rule`, `reason`, `route` or `header:NAME`. */
  readonly by?: readonly string[] | undefined;
}

export async function summarize(_queue: DeadLetterQueue, _options: SummaryOptions = {}): Promise<Summary> {
  throw new WeirError("unavailable", "dead letters cannot be read yet");
}

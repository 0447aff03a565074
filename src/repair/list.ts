import { WeirError } from "../errors/weir-error.js";
import type { ReadOptions } from "./filter.js";
import type { DeadLetterQueue } from "./queue.js";
import type { LetterView, Page } from "./results.js";

export const MAX_PAGE = 1000;

export interface ListOptions extends ReadOptions {
  /** 20 if left out. */
  readonly limit?: number | undefined;
  /** The `next` of the page before. */
  readonly cursor?: string | undefined;
}

export async function listDeadLetters(_queue: DeadLetterQueue, _options: ListOptions = {}): Promise<Page> {
  throw new WeirError("unavailable", "dead letters cannot be read yet");
}

/** Replayed or not. */
export async function findDeadLetter(
  _queue: DeadLetterQueue,
  _id: string,
  _options: Pick<ReadOptions, "showPii" | "signal"> = {},
): Promise<LetterView | undefined> {
  throw new WeirError("unavailable", "dead letters cannot be read yet");
}

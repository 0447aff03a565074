import { WeirError } from "../../errors/weir-error.js";
import type { Row, Tokenizer } from "./tokenizer.js";

/** Few enough that a batch dies young, which is the cheap way for the collector. */
const BATCH_ROWS = 500;

/** A file's bytes, without a byte-order mark. */
export interface Text {
  /** Set if a mark or an option named it. The bytes have then been turned into UTF-8. */
  readonly encoding: string | undefined;
  /** More may come much later, so what has come is not held back to guess better. */
  readonly isLive: boolean;
  /** Undefined at the end. */
  next(): Promise<Buffer | undefined>;
  /** What `next` will give, as far as it can be seen now. Returns whether that was all of it. */
  ahead(): AsyncGenerator<Buffer, boolean>;
}

export function tooLong(name: string, tokenizer: Tokenizer, maxBytes: number): WeirError {
  const { line, isInQuote } = tokenizer.unfinished;
  const what = isInQuote ? "a quote in this row is not closed" : "this row does not end";
  const message = `${name}:${line}  ${what} within ${maxBytes} bytes, so the rest of the file cannot be read`;
  return new WeirError("invalid_input", message);
}

/**
 * The rows of what the tokenizer holds and of `chunks`, which returns whether the file has ended.
 * Returns false if it stopped at a row past `maxBytes`.
 */
export async function* rowsOf(
  tokenizer: Tokenizer,
  chunks: AsyncIterator<Buffer, boolean>,
  maxBytes: number,
): AsyncGenerator<Row[], boolean> {
  for (let [isDone, isLast] = [false, false]; ; ) {
    const rows = tokenizer.take(BATCH_ROWS, isLast, maxBytes);
    if (rows.length > 0) yield rows;
    else if (isDone) return true;
    else if (tokenizer.unfinished.bytes > maxBytes) return false;
    else {
      const { done, value } = await chunks.next();
      if (done) [isDone, isLast] = [true, value];
      else tokenizer.add(value);
    }
  }
}

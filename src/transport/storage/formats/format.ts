import type { CompiledContract } from "../../../contract/compiled-contract.js";
import type { Limits } from "../../../value/limits.js";
import type { Delivery } from "../../ports.js";

export type Blocks = AsyncIterable<Buffer> | Iterable<Buffer>;

/** Every record is admitted before a file is written, so a file's columns fit all of its records. */
export interface Format {
  /** For each message, the record to keep, or why it can never be in such a file. */
  admit(delivery: Pick<Delivery, "messages" | "origin">): (Buffer | string)[];
  /** A whole file, from blocks of records that were admitted. */
  encode(blocks: Blocks): AsyncIterable<Buffer>;
}

export interface FormatSettings {
  readonly holdsDeadLetters: boolean;
  readonly contracts: readonly CompiledContract[] | undefined;
  readonly escapesFormulas: boolean | undefined;
  readonly limits: Limits;
  warn(message: string): void;
}

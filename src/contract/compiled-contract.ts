import type { Problem } from "../errors/load-error.js";
import type { MessageContext } from "../value/message-context.js";
import type { PathSegment } from "../value/path.js";
import type { Shape } from "../value/shape.js";
import type { Finding } from "../value/violation.js";
import type { Bindings } from "./binding.js";
import type { ContractDefinition } from "./definition.js";
import type { Status } from "./format/contract-file.js";
import type { MeasuredFields } from "./measured-fields.js";

export interface Verdict {
  /** The same object as was judged, unless a coercion or a default changed it. */
  readonly value: unknown;
  /** Errors and warnings together; `NO_FINDINGS` when there are none. */
  readonly findings: readonly Finding[];
}

/** One version of a contract, ready to judge messages. */
export interface CompiledContract {
  readonly name: string;
  readonly version: string;
  readonly status: Status;
  /** When it counts as retired, in milliseconds since 1970. */
  readonly sunset: number | undefined;
  readonly team: string | undefined;
  readonly file: string;
  /** Only the bytes show a repeated key, so whoever decodes them must look. */
  readonly rejectsDuplicateKeys: boolean;
  readonly shape: Shape;
  readonly definition: ContractDefinition;
  readonly warnings: readonly Problem[];
  readonly measured: MeasuredFields;
  /** Its concepts are those that it was published or pinned with, and not today's. */
  readonly isPinned: boolean;
  bindings(): Bindings;
  /**
   * Never changes `value`. `state` picks a lifecycle state in place of the state field. Unless the value is
   * past a limit, `ruleResults` gets a number for each rule: 0 passed, 1 failed, 2 undecided.
   */
  judge(value: unknown, context?: MessageContext, state?: string, ruleResults?: Uint8Array): Verdict;
  /** A problem at the place where a key of Weir's format, such as `["version"]`, was written. */
  problemAt(path: readonly PathSegment[], message: string): Problem;
  /** The same contract, compiled again with `strict` set. */
  withStrict(strict: boolean): CompiledContract;
}

export type Severity = "error" | "warning";

/** One way in which a message breaks its contract. */
export interface Violation {
  /** As `nodes[1].is_active`; `$` is the whole message. */
  readonly path: string;
  readonly expected: string;
  readonly actual: string;
  readonly code: string;
  readonly severity: Severity;
  readonly message: string;
  /** The rule's name, when the code is `rule`. */
  readonly rule?: string;
}

/** A violation as it travels inside Weir. */
export interface Finding extends Violation {
  /**
   * The path for a metric label, made of the contract's words alone, so that messages cannot add series:
   * `items[].sku` for any index, `*` for a key that the schema does not name, a recursive path's first level.
   */
  readonly label: string;
}

/** What every clean check returns, so that a valid message allocates nothing. */
export const NO_FINDINGS: readonly Finding[] = Object.freeze([]);

/** A longer `actual` seldom comes again, and may be a slice that keeps its whole message in memory. */
export const mayRecur = ({ actual }: Violation): boolean => actual.length <= 12;

export function toViolation({ label: _label, ...violation }: Finding): Violation {
  return violation;
}

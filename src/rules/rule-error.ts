/** A rule that cannot be enforced, found at load. */
export class RuleError extends Error {
  override readonly name = "RuleError";
  /** Where in the expression, counted from 0. */
  readonly offset: number | undefined;

  constructor(message: string, offset?: number) {
    super(message);
    this.offset = offset;
  }
}

/**
 * Thrown when a rule has no answer for one message. The reason never quotes a value, which may be personal.
 * It is no Error, since CEL can discard one for each item of a list and stack traces are slow.
 */
export class Fault {
  readonly reason: string;

  constructor(reason: string) {
    this.reason = reason;
  }
}

/** Runs work that does not depend on a message, so that its fault refuses the rule. */
export function atLoad<T>(offset: number, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof Fault ? new RuleError(error.reason, offset) : error;
  }
}

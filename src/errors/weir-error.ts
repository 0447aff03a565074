export type ErrorCode =
  | "invalid_contract"
  | "invalid_config"
  | "invalid_input"
  /** A broker, server or disk does not answer, or cannot take data now. */
  | "unavailable"
  /** A certificate or a sign-in was refused. */
  | "authentication_failed"
  | "permission_denied"
  /** A file, topic or queue does not exist. */
  | "not_found"
  /** Going on would lose messages, or skip some in silence. */
  | "would_lose_data";

/**
 * A failure to do the job, with a message that is complete for a user and holds no secret or payload.
 * Data that breaks a contract is never one of these: it is returned, as violations.
 */
export class WeirError extends Error {
  override readonly name: string = "WeirError";
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }

  /** Whether it may pass without anyone stepping in. */
  get retryable(): boolean {
    return this.code === "unavailable";
  }
}

export function messageOf(error: unknown): string {
  // Node reports a refused connection to a name with several addresses as an AggregateError with no text.
  if (error instanceof AggregateError && error.message === "") return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}

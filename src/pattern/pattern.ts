export interface Pattern {
  /** Whether the pattern matches anywhere in the text, in time that grows no faster than the text. */
  test(text: string): boolean;
}

/** Its message is the cause alone: the caller knows the file and the place. */
export class PatternError extends Error {
  override readonly name = "PatternError";
}

export interface Check {
  /** For a violation's `expected`, as `>= 0`. */
  readonly expected: string;
  test(value: unknown): boolean;
}

/** Given the arguments as the contract has them, once, at load. Throws an Error with the cause for bad ones. */
export type Validation = (args: unknown) => Check;

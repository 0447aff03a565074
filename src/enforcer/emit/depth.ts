import { isContainer } from "../../value/json-object.js";

/** Thrown, so that `not` and `anyOf` cannot mistake it for a branch that failed. */
class TooDeep extends Error {}

/** For a value that has `maxDepth` containers around it: it must not be one more. */
export function refuseNesting(value: unknown): void {
  if (isContainer(value)) throw new TooDeep();
}

/** The stack runs out first if the limit was set very high. */
export function isTooDeep(error: unknown): boolean {
  return error instanceof TooDeep || (error instanceof RangeError && error.message.includes("call stack"));
}

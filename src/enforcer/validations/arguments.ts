import { describeValue } from "../../value/describe.js";
import { isJsonObject } from "../../value/json-object.js";

export interface Parameter<T> {
  readonly name: string;
  /** As "a number". */
  readonly kind: string;
  accepts(value: unknown): value is T;
  readonly fallback?: T;
}

/** Reads `{ threshold: 3 }`, or its short form `3`. */
export function argument<T>(args: unknown, { name, kind, accepts, fallback }: Parameter<T>): T {
  const named = isJsonObject(args) ? args : { [name]: givesNothing(args) ? undefined : args };
  const stray = Object.keys(named).find((key) => key !== name);
  if (stray !== undefined) throw new Error(`unknown argument ${describeValue(stray)}; it takes "${name}"`);
  const value = named[name] ?? fallback;
  if (value === undefined) throw new Error(`the argument "${name}" is missing; it must be ${kind}`);
  if (!accepts(value)) throw new Error(`"${name}" must be ${kind}, not ${describeValue(value)}`);
  return value;
}

export function noArguments(args: unknown): void {
  if (givesNothing(args) || (isJsonObject(args) && Object.keys(args).length === 0)) return;
  throw new Error(`it takes no arguments, so write null in place of ${describeValue(args)}`);
}

/** `false` is not among these, since its author would expect the validation to be off. */
const givesNothing = (args: unknown): boolean => args === null || args === undefined || args === true;

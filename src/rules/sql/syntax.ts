import type { Numeric } from "../../value/exact-number.js";
import { MAX_NESTING, TOO_DEEP } from "../limits.js";
import { RuleError } from "../rule-error.js";

export type Node = Literal | Field | Call;

export interface Literal {
  readonly kind: "literal";
  readonly at: number;
  readonly value: Numeric | string | boolean | null;
}

export interface Field {
  readonly kind: "field";
  readonly at: number;
  readonly parts: readonly FieldPart[];
}

export interface FieldPart {
  readonly at: number;
  readonly key: string | number;
  readonly quoted: boolean;
}

/** A function, an operator or a form such as CASE: all are a name and arguments. */
export interface Call {
  readonly kind: "call";
  readonly at: number;
  readonly name: string;
  readonly args: readonly Node[];
  readonly depth: number;
  readonly distinct?: boolean;
  /** The last argument is the condition of `FILTER (WHERE …)`. */
  readonly filtered?: boolean;
}

/** Wraps the left side of `x = ANY(…)`, which stands inside the aggregate but is no part of its loop. */
export const OUTSIDE = "(outside)";

/** `:name`. Its one argument is the name. */
export const PARAMETER = "(parameter)";

export function call(name: string, args: readonly Node[], at: number): Call {
  const depth = 1 + args.reduce((deepest, arg) => Math.max(deepest, arg.kind === "call" ? arg.depth : 0), 0);
  if (depth > MAX_NESTING) throw new RuleError(TOO_DEEP, at);
  return { kind: "call", name, args, at, depth };
}

export function literal(value: Literal["value"], at: number): Literal {
  return { kind: "literal", value, at };
}

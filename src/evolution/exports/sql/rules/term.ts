import { Frame } from "../../../../rules/frame.js";
import { comparable, unify } from "../../../../rules/sql/comparison.js";
import type { Expression, TimeFormat, Type } from "../../../../rules/sql/expression.js";
import type { Literal } from "../../../../rules/sql/syntax.js";
import { and, FALSE, or } from "../logic.js";
import { Inexpressible } from "../text.js";

/** A part of a rule, in PostgreSQL's SQL. */
export interface Term {
  /** The type that the rule gives it. */
  readonly type: Type;
  /** An operand of the type in `SQL_TYPES`. It raises no error, which would end the count for every row. */
  readonly sql: string;
  /** TRUE where Weir has no answer, as after a division by zero, and so reports a violation. */
  readonly fault: string;
  readonly time?: TimeFormat | undefined;
  /** To the rule it is text, but `sql` gives the instant that the text stands for. */
  readonly isInstant?: boolean;
  /** It reads no field. */
  readonly isConstant?: boolean;
  readonly literal?: Literal | undefined;
}

export type Translation = (args: readonly Term[], name: string) => Term;

/** Times are timestamps in UTC, so that the session's time zone changes nothing. */
export const SQL_TYPES: Readonly<Record<Type, string>> = {
  boolean: "boolean",
  number: "numeric",
  text: "text",
  timestamp: "timestamp",
  date: "timestamp",
  interval: "interval",
  array: "jsonb",
  object: "jsonb",
  any: "jsonb",
  null: "text",
};

/** Enough of an expression for the rules' own choice among types. */
export const asExpression = ({ type, time, literal }: Term): Expression => ({
  type,
  time,
  at: 0,
  constant: literal !== undefined,
  evaluate: () => literal?.value ?? null,
});

/** The type that the rules bring these to: to compare them, or else to choose among them. */
export function commonType(terms: readonly Term[], purpose: "compare" | "choose"): Type {
  const site = { name: purpose, at: 0, frame: new Frame(Date.now) };
  const known = terms.map(asExpression);
  if (terms.some(({ type }) => type === "interval")) return "interval";
  return (purpose === "compare" ? comparable : unify)(known, site)[0]?.type ?? "null";
}

/** Terms are worked out in order, each only if those before it left the result open. */
export function faultInOrder(
  terms: readonly Term[],
  leavesOpen: (sql: string, at: number) => string,
): string {
  return terms.reduceRight((later, { sql, fault }, at) => or(fault, and(leavesOpen(sql, at), later)), FALSE);
}

export const isGiven = (sql: string): string => `(${sql} IS NOT NULL)`;
export const anyFault = (terms: readonly Term[]): string => or(...terms.map(({ fault }) => fault));

export function literalText(term: Term | undefined, what: string): string {
  if (typeof term?.literal?.value !== "string") throw new Inexpressible(`${what} that is not plain text`);
  return term.literal.value;
}

/** An operand whose order is that of code points. */
export function ordered({ sql, type }: Term): string {
  if (type === "any") throw new Inexpressible("the order of values that may have several types");
  return type === "text" ? `(${sql} COLLATE "C")` : sql;
}

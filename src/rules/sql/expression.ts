import { isNumeric, type Numeric } from "../../value/exact-number.js";
import { isJsonObject } from "../../value/json-object.js";
import { toDouble } from "../arithmetic.js";
import type { Frame } from "../frame.js";
import { atLoad, Fault, RuleError } from "../rule-error.js";
import { inRange, parseInstant } from "../time.js";
import { type Interval, parseInterval } from "./interval.js";

/** What an expression of each type gives, unless it gives null. */
export interface Values {
  boolean: boolean;
  number: Numeric;
  text: string;
  timestamp: number;
  /** The instant at which the day starts. */
  date: number;
  interval: Interval;
  array: readonly unknown[];
  object: Record<string, unknown>;
  /** A JSON value whose type is known only when the message is. */
  any: NonNullable<unknown>;
  null: never;
}
export type Type = keyof Values;

export interface Expression<T extends Type = Type> {
  readonly type: T;
  readonly at: number;
  /** It reads neither the message nor the clock. */
  readonly constant: boolean;
  /** Set for a text or number whose format says that it is a time. */
  readonly time?: TimeFormat | undefined;
  readonly evaluate: () => Values[T] | null;
}

export interface TimeFormat {
  readonly type: "timestamp" | "date";
  /** For a number, the microseconds that it counts in. */
  readonly unit?: number;
}

/** Where an operator or function is used. */
export interface Site {
  readonly name: string;
  readonly at: number;
  readonly frame: Frame;
}

/** Checks the arguments of an operator or function, and compiles it. */
export type Operation = (args: readonly Expression[], site: Site) => Expression;

export const TYPE_NAMES: Readonly<Record<Type, string>> = {
  boolean: "a boolean",
  number: "a number",
  text: "text",
  timestamp: "a timestamp",
  date: "a date",
  interval: "an interval",
  array: "an array",
  object: "an object",
  any: "a value of any type",
  null: "NULL",
};

export const JSON_TESTS: Readonly<Partial<Record<Type, (value: unknown) => boolean>>> = {
  boolean: (value) => typeof value === "boolean",
  number: isNumeric,
  text: (value) => typeof value === "string",
  array: Array.isArray,
  object: isJsonObject,
};

/** An expression over `inputs`. If they are all constant it is worked out now, and a fault refuses the rule. */
export function derive<T extends Type>(
  type: T,
  at: number,
  inputs: readonly Expression[],
  evaluate: () => Values[T] | null,
): Expression<T> {
  if (!inputs.every((input) => input.constant)) return { type, at, constant: false, evaluate };
  const value = atLoad(at, evaluate);
  return { type, at, constant: true, evaluate: () => value };
}

/** Null stays null. */
export function mapped<From extends Type, To extends Type>(
  input: Expression<From>,
  type: To,
  convert: (value: Values[From]) => Values[To] | null,
): Expression<To> {
  const { evaluate } = input;
  return derive(type, input.at, [input], () => {
    const value = evaluate();
    return value === null ? null : convert(value);
  });
}

export function hasType<T extends Type>(expression: Expression, type: T): expression is Expression<T> {
  return expression.type === type;
}

/** Whether `expression` may stand where `type` is needed, without a CAST. */
export function fits({ type: from, time, constant }: Expression, type: Type): boolean {
  if (from === type || from === "null") return true;
  if (type === "any") return from in JSON_TESTS;
  if (type === "timestamp") return from === "date" || from === "text" || from === "any" || time !== undefined;
  if (type === "date") return time?.type === "date";
  if (type === "interval") return from === "text" && constant;
  return from === "any" && type in JSON_TESTS;
}

export function coerce<T extends Type>(expression: Expression, type: T, user: string): Expression<T> {
  if (!fits(expression, type)) {
    const problem = `${user} needs ${TYPE_NAMES[type]}, not ${TYPE_NAMES[expression.type]}`;
    throw new RuleError(problem + adviceOn(expression.type, type), expression.at);
  }
  return converted(expression, type, user) as Expression<T>;
}

function converted(expression: Expression, type: Type, user: string): Expression {
  const { type: from, time } = expression;
  if (from === type || from === "null" || from === "date" || type === "any") return { ...expression, type };
  if (type === "interval") return mapped(coerce(expression, "text", user), type, parseInterval);
  if (type === "timestamp" || type === "date") {
    const unit = time?.unit;
    if (unit === undefined) return mapped(coerce(expression, "text", user), type, parseInstant);
    return mapped(coerce(expression, "number", user), type, (count) => fromEpoch(count, unit));
  }
  const test = JSON_TESTS[type];
  return mapped<Type, Type>(expression, type, (value) => {
    if (test?.(value)) return value;
    throw new Fault(`${user} needs ${TYPE_NAMES[type]}`);
  });
}

export const fromEpoch = (count: Numeric, unit: number): number =>
  inRange(Math.round(toDouble(count) * unit));

export function adviceOn(a: Type, b: Type): string {
  const pair = [a, b].sort().join(" ");
  if (pair === "number text") return ". Convert one with CAST";
  const countsTime = pair === "number timestamp" || pair === "date number";
  return countsTime ? ". Say what the number counts, with TIMESTAMP_SECONDS or TIMESTAMP_MILLIS" : "";
}

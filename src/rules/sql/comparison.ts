import { compareNumbers, isNumeric } from "../../value/exact-number.js";
import { jsonEqual } from "../../value/json-value.js";
import { Fault, RuleError } from "../rule-error.js";
import { compareText } from "../text.js";
import {
  adviceOn,
  coerce,
  derive,
  type Expression,
  fits,
  type Operation,
  type Site,
  TYPE_NAMES,
  type Type,
} from "./expression.js";
import { type Interval, lengthOf } from "./interval.js";
import { argument } from "./signature.js";

/** Brings alternatives, such as the branches of a CASE, to one type. */
export function unify(args: readonly Expression[], site: Site): Expression[] {
  const type = commonType(args, site);
  return args.map((arg) => coerce(arg, type, site.name));
}

/** Like `unify`, but a field whose format is a time counts as that time, so that offsets do not mislead. */
export function comparable(args: readonly Expression[], site: Site): Expression[] {
  const asTimes = args.some(({ time }) => time !== undefined) && args.every((arg) => fits(arg, "timestamp"));
  const areCounts = args.every(({ type, time }) => type === "number" && time?.unit === args[0]?.time?.unit);
  if (!asTimes || areCounts || args.some(isEmptyText)) return unify(args, site);
  const type = args.every((arg) => fits(arg, "date")) ? "date" : "timestamp";
  return args.map((arg) => coerce(arg, type, site.name));
}

/** `shipped_at <> ''` asks about the text. */
const isEmptyText = ({ constant, evaluate }: Expression): boolean => constant && evaluate() === "";

function commonType(args: readonly Expression[], { name }: Site): Type {
  const types = new Set(args.map(({ type }) => type));
  const known = args.filter(({ type }) => type !== "null");
  const [first] = known;
  if (first === undefined) return "null";
  const widest =
    (["timestamp", "date", "interval", "any"] as const).find((type) => types.has(type)) ?? first.type;
  const type = widest === "date" && !args.every((arg) => fits(arg, "date")) ? "timestamp" : widest;
  const misfit = known.find((arg) => !fits(arg, type));
  if (misfit === undefined) return type;
  const other = misfit === first ? widest : first.type;
  const pair = (misfit === first ? [misfit.type, other] : [other, misfit.type]).map(
    (each) => TYPE_NAMES[each],
  );
  throw new RuleError(`${name} cannot take ${pair.join(" and ")}${adviceOn(misfit.type, other)}`, misfit.at);
}

export type Order = (a: unknown, b: unknown) => number;

export function orderOf({ type }: Expression, { name, at }: Site): Order {
  if (type === "array" || type === "object") throw new RuleError(`${name} cannot order ${type}s`, at);
  return type === "interval" ? orderIntervals : orderScalars;
}

export function equalityOf({ type }: Expression): (a: unknown, b: unknown) => boolean {
  if (type === "interval") return (a, b) => orderIntervals(a, b) === 0;
  return type === "text" || type === "boolean" ? (a, b) => a === b : equal;
}

const equal = (a: unknown, b: unknown): boolean =>
  typeof a === "number" && typeof b === "number" ? a === b : jsonEqual(a, b);

const orderIntervals: Order = (a, b) => lengthOf(a as Interval) - lengthOf(b as Interval);

const orderScalars: Order = (a, b) => {
  if (isNumeric(a) && isNumeric(b)) return compareNumbers(a, b);
  if (typeof a === "string" && typeof b === "string") return compareText(a, b);
  if (typeof a === "boolean" && typeof b === "boolean") return Number(a) - Number(b);
  throw new Fault("the values are of types that have no order between them");
};

function binary(testOf: (sample: Expression, site: Site) => (a: unknown, b: unknown) => boolean): Operation {
  return (args, site) => {
    const inputs = comparable(args, site);
    const left = argument(inputs, 0).evaluate;
    const right = argument(inputs, 1).evaluate;
    const test = testOf(argument(inputs, 0), site);
    return derive("boolean", site.at, inputs, () => {
      const a = left();
      const b = a === null ? null : right();
      return b === null ? null : test(a, b);
    });
  };
}

function equality(wanted: boolean): Operation {
  const compile = binary((sample) => {
    const equals = equalityOf(sample);
    return (a, b) => equals(a, b) === wanted;
  });
  return (args, site) => {
    if (args.some(({ type }) => type === "null")) {
      const advice = wanted ? "IS NULL" : "IS NOT NULL";
      throw new RuleError(`${site.name} NULL is never true or false. Write ${advice}`, site.at);
    }
    return compile(args, site);
  };
}

function ordering(accepts: (order: number) => boolean): Operation {
  return binary((sample, site) => {
    const order = orderOf(sample, site);
    return (a, b) => accepts(order(a, b));
  });
}

const isDistinct: Operation = (args, site) => {
  const inputs = comparable(args, site);
  const [left, right] = [argument(inputs, 0), argument(inputs, 1)];
  const equals = equalityOf(left);
  return derive("boolean", site.at, inputs, () => {
    const a = left.evaluate();
    const b = right.evaluate();
    return a === null || b === null ? a !== b : !equals(a, b);
  });
};

const between: Operation = (args, site) => {
  const inputs = comparable(args, site);
  const [subject, low, high] = [argument(inputs, 0), argument(inputs, 1), argument(inputs, 2)];
  const order = orderOf(subject, site);
  return derive("boolean", site.at, inputs, () => {
    const value = subject.evaluate();
    if (value === null) return null;
    const least = low.evaluate();
    if (least !== null && order(value, least) < 0) return false;
    const most = high.evaluate();
    if (most !== null && order(value, most) > 0) return false;
    return least === null || most === null ? null : true;
  });
};

const isIn: Operation = (args, site) => {
  const inputs = comparable(args, site);
  const subject = argument(inputs, 0);
  const equals = equalityOf(subject);
  const isListed = ({ constant, evaluate }: Expression): boolean =>
    constant && typeof evaluate() === "string";
  const listed = new Set<unknown>(
    inputs.slice(1).flatMap((option) => (isListed(option) ? [option.evaluate()] : [])),
  );
  const others = inputs.slice(1).filter((option) => !isListed(option));
  return derive("boolean", site.at, inputs, () => {
    const value = subject.evaluate();
    if (value === null) return null;
    if (listed.has(value)) return true;
    let result: false | null = false;
    for (const other of others) {
      const option = other.evaluate();
      if (option === null) result = null;
      else if (equals(value, option)) return true;
    }
    return result;
  });
};

export const COMPARISONS: Readonly<Record<string, Operation>> = {
  "=": equality(true),
  "<>": equality(false),
  "<": ordering((order) => order < 0),
  "<=": ordering((order) => order <= 0),
  ">": ordering((order) => order > 0),
  ">=": ordering((order) => order >= 0),
  "IS DISTINCT FROM": isDistinct,
  BETWEEN: between,
  IN: isIn,
};

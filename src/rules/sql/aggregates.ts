import type { Numeric } from "../../value/exact-number.js";
import { add, divide } from "../arithmetic.js";
import { comparable, orderOf } from "./comparison.js";
import { coerce, type Expression, type Site, type Type, type Values } from "./expression.js";
import { argument } from "./signature.js";

type Value = Values[Type] | null;

/** Folds the items of an array into one value. It keeps its own running state. */
export interface Fold {
  /** What is worked out for each item. */
  readonly input: Expression;
  readonly type: Type;
  readonly time?: Expression["time"];
  start(): void;
  /** Returns true once no later item can change the result. */
  take(value: Value): boolean;
  /** `present` is false if the array itself is null or missing. */
  result(present: boolean): Value;
}

type Aggregate = (input: Expression, site: Site) => Fold;

function total(finish: (sum: Numeric, count: number) => Numeric): Aggregate {
  return (input, { name }) => {
    let sum: Numeric = 0;
    let count = 0;
    return {
      input: coerce(input, "number", name),
      type: "number",
      start() {
        sum = count = 0;
      },
      take(value) {
        if (value === null) return false;
        sum = add(sum, value as Numeric);
        count++;
        return false;
      },
      result: () => (count === 0 ? null : finish(sum, count)),
    };
  };
}

const count: Aggregate = (input) => {
  let found = 0;
  return {
    input,
    type: "number",
    start() {
      found = 0;
    },
    take(value) {
      if (value !== null) found++;
      return false;
    },
    result: () => found,
  };
};

function extreme(direction: 1 | -1): Aggregate {
  return (given, site) => {
    const input = argument(comparable([given], site), 0);
    const order = orderOf(input, site);
    let best: Value = null;
    return {
      input,
      type: input.type,
      time: input.time,
      start() {
        best = null;
      },
      take(value) {
        if (value !== null && (best === null || direction * order(value, best) > 0)) best = value;
        return false;
      },
      result: () => best,
    };
  };
}

/** AND or OR across the items. */
function quantifier(decisive: boolean): Aggregate {
  return (input, { name }) => {
    let verdict: boolean | null = null;
    return {
      input: coerce(input, "boolean", name),
      type: "boolean",
      start() {
        verdict = !decisive;
      },
      take(value) {
        if (value === null) verdict = null;
        else if (value === decisive) verdict = decisive;
        return value === decisive;
      },
      result: (present) => (present ? verdict : null),
    };
  };
}

export const AGGREGATES: Readonly<Record<string, Aggregate>> = {
  SUM: total((sum) => sum),
  AVG: total(divide),
  COUNT: count,
  MIN: extreme(-1),
  MAX: extreme(1),
  EVERY: quantifier(false),
  ANY: quantifier(true),
};

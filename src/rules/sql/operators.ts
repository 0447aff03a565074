import { isInteger, type Numeric } from "../../value/exact-number.js";
import { add, divide, multiply, negate, remainder, subtract, toDouble } from "../arithmetic.js";
import { Fault } from "../rule-error.js";
import { joinText } from "../text.js";
import { DAY, inRange } from "../time.js";
import { asText, cast, tryCast } from "./casts.js";
import { COMPARISONS } from "./comparison.js";
import { searchedCase, simpleCase } from "./conditionals.js";
import { coerce, derive, type Operation } from "./expression.js";
import { addIntervals, scaleInterval, shift } from "./interval.js";
import { like, regexMatch } from "./matching.js";
import { argument, signature, strict } from "./signature.js";

/** One operand with the `decisive` value settles it. Failing that, one unknown makes it unknown. */
function connective(decisive: boolean): Operation {
  return (args, { name, at }) => {
    const operands = args.map((arg) => coerce(arg, "boolean", name));
    return derive("boolean", at, operands, () => {
      let result: boolean | null = !decisive;
      for (const operand of operands) {
        const value = operand.evaluate();
        if (value === decisive) return decisive;
        if (value === null) result = null;
      }
      return result;
    });
  };
}

function is(wanted: boolean | null, takes: "boolean" | "anything"): Operation {
  return (args, { name, at }) => {
    const { evaluate } = takes === "boolean" ? coerce(argument(args, 0), takes, name) : argument(args, 0);
    return derive("boolean", at, args, () => evaluate() === wanted);
  };
}

function addDays(date: number, days: Numeric): number {
  if (!isInteger(days)) throw new Fault("only whole days can be added to a date");
  return inRange(date + toDouble(days) * DAY);
}

const concatenate = strict(signature(["text", "text"], "text", joinText));

/** Everything that is written with symbols or keywords, under the name that the parser gives it. */
export const OPERATORS: Readonly<Record<string, Operation>> = {
  AND: connective(false),
  OR: connective(true),
  NOT: strict(signature(["boolean"], "boolean", (value) => !value)),
  "IS NULL": is(null, "anything"),
  "IS TRUE": is(true, "boolean"),
  "IS FALSE": is(false, "boolean"),
  "IS UNKNOWN": is(null, "boolean"),
  ...COMPARISONS,
  LIKE: like(""),
  ILIKE: like("i"),
  "~": regexMatch(""),
  "~*": regexMatch("(?i)"),
  "||": (args, site) =>
    concatenate(
      args.map((arg) => asText(arg) ?? arg),
      site,
    ),
  "+": strict(
    signature(["number"], "number", (value) => value),
    signature(["number", "number"], "number", add),
    signature(["date", "number"], "date", addDays),
    signature(["number", "date"], "date", (days, date) => addDays(date, days)),
    signature(["timestamp", "interval"], "timestamp", (instant, interval) => shift(instant, interval, 1)),
    signature(["interval", "interval"], "interval", addIntervals),
    signature(["interval", "timestamp"], "timestamp", (interval, instant) => shift(instant, interval, 1)),
  ),
  "-": strict(
    signature(["number"], "number", negate),
    signature(["interval"], "interval", (interval) => scaleInterval(interval, -1)),
    signature(["number", "number"], "number", subtract),
    signature(["date", "date"], "number", (a, b) => (a - b) / DAY),
    signature(["date", "number"], "date", (date, days) => addDays(date, negate(days))),
    signature(["timestamp", "timestamp"], "interval", (a, b) => ({ months: 0, micros: a - b })),
    signature(["timestamp", "interval"], "timestamp", (instant, interval) => shift(instant, interval, -1)),
    signature(["interval", "interval"], "interval", (a, b) => addIntervals(a, scaleInterval(b, -1))),
  ),
  "*": strict(
    signature(["number", "number"], "number", multiply),
    signature(["interval", "number"], "interval", (interval, times) =>
      scaleInterval(interval, toDouble(times)),
    ),
    signature(["number", "interval"], "interval", (times, interval) =>
      scaleInterval(interval, toDouble(times)),
    ),
  ),
  "/": strict(
    signature(["number", "number"], "number", divide),
    signature(["interval", "number"], "interval", (interval, by) =>
      scaleInterval(interval, toDouble(divide(1, by))),
    ),
  ),
  "%": strict(signature(["number", "number"], "number", remainder)),
  CASE: simpleCase,
  "CASE WHEN": searchedCase,
  CAST: cast,
  TRY_CAST: tryCast,
};

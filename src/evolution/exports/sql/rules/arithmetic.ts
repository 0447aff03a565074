import { and } from "../logic.js";
import { isInRange } from "./conversions.js";
import { QUOTIENT } from "./numbers.js";
import { isWhole, type Overload, overload, strict } from "./overloads.js";
import type { Term, Translation } from "./term.js";

const secondsIn = (time: string): string => `extract(epoch FROM ${time})`;
/** 10,000 years. A longer interval leads out of the calendar from any time. */
const isShort = (seconds: string): string => `(abs(${seconds}) < 3.2e11)`;

const infix = (operator: string, a: Term["type"], b: Term["type"], result: Term["type"]): Overload =>
  overload([a, b], result, (left, right) => `(${left} ${operator} ${right})`);

const swapped = ({ parameters, result, write, needs }: Overload): Overload =>
  overload(parameters.toReversed(), result, (a, b) => write(b, a), needs && ((a, b) => needs(b, a)));

const addDays = (sign: string): Overload =>
  overload(
    ["date", "number"],
    "date",
    (date, days) => `(${date} ${sign} ${days} * INTERVAL '1 day')`,
    (date, days) => and(isWhole(days), isInRange(`(${secondsIn(date)} ${sign} ${days} * 86400)`)),
  );

const shift = (sign: string): Overload => ({
  ...infix(sign, "timestamp", "interval", "timestamp"),
  needs: (time, span) => isInRange(`(${secondsIn(time)} ${sign} ${secondsIn(span)})`),
});

const scale: Overload = {
  ...infix("*", "interval", "number", "interval"),
  needs: (span, factor) => isShort(`${secondsIn(span)} * ${factor}`),
};

export const ARITHMETIC: Readonly<Record<string, Translation>> = {
  "+": strict(
    overload(["number"], "number", (number) => number),
    infix("+", "number", "number", "number"),
    addDays("+"),
    swapped(addDays("+")),
    shift("+"),
    infix("+", "interval", "interval", "interval"),
    swapped(shift("+")),
  ),
  "-": strict(
    overload(["number"], "number", (number) => `(- ${number})`),
    overload(["interval"], "interval", (span) => `(- ${span})`),
    infix("-", "number", "number", "number"),
    overload(["date", "date"], "number", (a, b) => `(${a}::date - ${b}::date)::numeric`),
    addDays("-"),
    infix("-", "timestamp", "timestamp", "interval"),
    shift("-"),
    infix("-", "interval", "interval", "interval"),
  ),
  "*": strict(infix("*", "number", "number", "number"), scale, swapped(scale)),
  "/": strict(QUOTIENT, {
    ...infix("/", "interval", "number", "interval"),
    needs: (span, by) => `(abs(${secondsIn(span)}) < 3.2e11 * abs(${by}))`,
  }),
};

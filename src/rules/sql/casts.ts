import { didYouMean } from "../../errors/suggest.js";
import { magnitude } from "../../value/decimal.js";
import { isInteger, isNumeric, type Numeric, toDecimal } from "../../value/exact-number.js";
import { round, signOf } from "../arithmetic.js";
import { quoteName } from "../place.js";
import { Fault, RuleError } from "../rule-error.js";
import { numberFromText, sliceText } from "../text.js";
import { DAY, floorTo, formatInstant } from "../time.js";
import {
  adviceOn,
  coerce,
  derive,
  type Expression,
  fits,
  hasType,
  mapped,
  type Operation,
  TYPE_NAMES,
  type Type,
} from "./expression.js";
import { parseInterval } from "./interval.js";
import { argument, constantText } from "./signature.js";

interface Cast {
  readonly names: readonly string[];
  readonly type: Type;
  /** How many numbers may follow the name in brackets. */
  readonly sizes: number;
  /** Undefined if the input's type can never be converted. */
  compile(input: Expression, sizes: readonly number[]): Expression | undefined;
}

const TRUTHS = new Map([
  ...["true", "t", "yes", "y", "on", "1"].map((word) => [word, true] as const),
  ...["false", "f", "no", "n", "off", "0"].map((word) => [word, false] as const),
]);

const CASTS: readonly Cast[] = [
  {
    names: ["TEXT", "VARCHAR", "STRING", "CHAR"],
    type: "text",
    sizes: 1,
    compile(input, [length]) {
      const text = asText(input);
      return text && length !== undefined
        ? mapped(text, "text", (value) => sliceText(value, 0, length))
        : text;
    },
  },
  {
    names: ["INTEGER", "INT", "BIGINT", "SMALLINT", "INT64"],
    type: "number",
    sizes: 0,
    compile: (input) => fromScalar(input, "number", toInteger),
  },
  {
    names: ["NUMERIC", "DECIMAL", "DOUBLE", "FLOAT", "REAL", "FLOAT64"],
    type: "number",
    sizes: 2,
    compile: (input, [precision, scale = 0]) =>
      fromScalar(input, "number", (value) =>
        precision === undefined ? toNumber(value) : toFixed(toNumber(value), precision, scale),
      ),
  },
  {
    names: ["BOOLEAN", "BOOL"],
    type: "boolean",
    sizes: 0,
    compile: (input) => fromScalar(input, "boolean", toBoolean),
  },
  {
    names: ["TIMESTAMP", "TIMESTAMPTZ"],
    type: "timestamp",
    sizes: 0,
    compile: (input) => (fits(input, "timestamp") ? coerce(input, "timestamp", "CAST") : undefined),
  },
  { names: ["DATE"], type: "date", sizes: 0, compile: asDate },
  {
    names: ["INTERVAL"],
    type: "interval",
    sizes: 0,
    compile(input) {
      if (input.type === "interval") return input;
      return fits(input, "text")
        ? mapped(coerce(input, "text", "CAST"), "interval", parseInterval)
        : undefined;
    },
  },
];

export const CAST_TYPES: readonly string[] = CASTS.flatMap(({ names }) => names);

export const castTypeOf = (name: string): Type | undefined =>
  CASTS.find(({ names }) => names.includes(name))?.type;

export const cast: Operation = (args) => {
  const [input, target] = [argument(args, 0), argument(args, 1)];
  const name = constantText(target, "a type").toUpperCase();
  const found = CASTS.find(({ names }) => names.includes(name));
  if (found === undefined) {
    throw new RuleError(`unknown type ${quoteName(name)}.${didYouMean(name, CAST_TYPES)}`, target.at);
  }
  const sizes = args.slice(2).map(({ evaluate }) => Number(evaluate()));
  if (sizes.length > found.sizes) throw new RuleError(`${name} has too many sizes`, target.at);
  const result = found.compile(input, sizes);
  if (result !== undefined) return { ...result, time: undefined };
  throw new RuleError(
    `${TYPE_NAMES[input.type]} cannot be cast to ${name}${adviceOn(input.type, found.type)}`,
    input.at,
  );
};

/** Gives null where CAST has no answer. A fault inside the value itself is still one. */
export const tryCast: Operation = (args, site) => {
  const input = argument(args, 0);
  const held = site.frame.newCursor();
  const stored = {
    ...input,
    constant: false,
    evaluate: () => held.item as ReturnType<Expression["evaluate"]>,
  };
  const { type, evaluate } = cast([stored, ...args.slice(1)], site);
  return derive(type, site.at, [input], () => {
    held.item = input.evaluate();
    try {
      return evaluate();
    } catch (error) {
      if (error instanceof Fault) return null;
      throw error;
    }
  });
};

export function asText(input: Expression): Expression<"text"> | undefined {
  if (hasType(input, "timestamp")) return mapped(input, "text", formatInstant);
  if (hasType(input, "date")) return mapped(input, "text", (date) => formatInstant(date).slice(0, 10));
  return fromScalar(input, "text", (value) => {
    if (typeof value === "string" || typeof value === "boolean" || isNumeric(value)) return String(value);
    throw new Fault("an array or object cannot be cast to text");
  });
}

export function asDate(input: Expression): Expression<"date"> | undefined {
  if (!fits(input, "timestamp")) return undefined;
  return mapped(coerce(input, "timestamp", "CAST"), "date", (instant) => floorTo(instant, DAY));
}

function fromScalar<T extends Type>(
  input: Expression,
  type: T,
  convert: (value: unknown) => ReturnType<Expression<T>["evaluate"]>,
) {
  const isScalar = ["text", "number", "boolean", "any", "null"].includes(input.type);
  return isScalar ? mapped(input, type, convert) : undefined;
}

function toNumber(value: unknown): Numeric {
  if (isNumeric(value)) return value;
  if (typeof value === "string") return numberFromText(value.trim());
  if (typeof value === "boolean") return Number(value);
  throw new Fault("an array or object cannot be cast to a number");
}

function toInteger(value: unknown): Numeric {
  const number = toNumber(value);
  if (typeof value === "string" && !isInteger(number)) throw new Fault("the text is not a whole number");
  return round(number, 0, "nearest");
}

function toFixed(number: Numeric, precision: number, scale: number): Numeric {
  const rounded = round(number, scale, "nearest");
  if (signOf(rounded) === 0 || magnitude(toDecimal(rounded)) <= precision - scale) return rounded;
  throw new Fault(`a number does not fit DECIMAL(${precision}, ${scale})`);
}

function toBoolean(value: unknown): boolean {
  if (typeof value === "boolean") return value;
  if (isNumeric(value)) return signOf(value) !== 0;
  const truth = typeof value === "string" ? TRUTHS.get(value.trim().toLowerCase()) : undefined;
  if (truth === undefined) throw new Fault("the value is not true or false");
  return truth;
}

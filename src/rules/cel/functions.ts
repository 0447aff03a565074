import { isNumeric, type Numeric } from "../../value/exact-number.js";
import { countCodePoints } from "../../value/text.js";
import { add, negate, type Rounding, round, signOf, toDouble } from "../arithmetic.js";
import { Fault, RuleError } from "../rule-error.js";
import { advance, codePointIndex, joinText, matcherOf, replaceText, sliceText } from "../text.js";
import { CONVERSIONS } from "./conversions.js";
import { int64 } from "./integers.js";
import { cannotTake, kindsOf, overload, overloaded } from "./overload.js";
import { itemTypeOf, type Operation, STRING } from "./term.js";
import { TIME_METHODS } from "./time-methods.js";
import { keysOf, Timestamp } from "./values.js";

const size = overloaded(
  overload(["list"], "int", (items) => items.length),
  overload(["string"], "int", countCodePoints),
  overload(["map"], "int", (map) => keysOf(map).length),
  overload(["bytes"], "int", (bytes) => bytes.length),
);

const matches: Operation = (args, site) => {
  const [, pattern] = args;
  if (pattern === undefined)
    throw new RuleError(`${site.name} needs a text and a regular expression`, site.at);
  const matcher = matcherOf(pattern.constant ? pattern.evaluate() : undefined, pattern.at);
  return overloaded(overload(["string", "string"], "bool", (text) => matcher.test(text)))(args, site);
};

export const now: Operation = (args, { name, at, frame }) => {
  if (args.length > 0) throw new RuleError(cannotTake(name, kindsOf(args)), at);
  return { type: { kind: "timestamp" }, at, constant: false, evaluate: () => new Timestamp(frame.now) };
};

const absolute = (number: Numeric): Numeric => (signOf(number) < 0 ? negate(number) : number);
const rounder = (rounding: Rounding): Operation =>
  overloaded(
    overload(["double"], "double", (number) => (isNumeric(number) ? round(number, 0, rounding) : number)),
  );

function offsetIn(text: string, index: Numeric): number {
  const at = toDouble(index);
  if (at < 0 || at > countCodePoints(text)) throw new Fault("an index is outside the string");
  return at;
}

function substring(text: string, start: Numeric, end: Numeric): string {
  if (toDouble(start) > toDouble(end)) throw new Fault("a substring ends before it starts");
  return sliceText(text, offsetIn(text, start), offsetIn(text, end));
}

const indexOf = (text: string, sought: string, from: Numeric): number =>
  codePointIndex(text, text.indexOf(sought, advance(text, 0, offsetIn(text, from))));

const split: Operation = (args, site) => {
  const parts = (text: string, separator: string): string[] =>
    separator === "" ? [...text] : text.split(separator);
  const term = overloaded(overload(["string", "string"], "list", parts))(args, site);
  return { ...term, type: { kind: "list", member: STRING } };
};

function joined(items: readonly unknown[], separator: string): string {
  return items.reduce<string>((text, item, at) => {
    if (typeof item !== "string") throw new Fault("join needs a list of strings");
    return joinText(text, at === 0 ? item : separator + item);
  }, "");
}

/** In decimal, so that rounding errors do not pile up. */
const sum: Operation = (args, site) => {
  const kind = args[0] !== undefined && itemTypeOf(args[0]).kind === "int" ? "int" : "double";
  const total = (items: readonly unknown[]): Numeric => {
    site.frame.spend(items.length);
    let result: Numeric = 0;
    for (const item of items) {
      if (!isNumeric(item)) throw new Fault("sum needs a list of finite numbers");
      result = add(result, item);
    }
    return kind === "int" ? int64(result) : result;
  };
  return overloaded(overload(["list"], kind, total))(args, site);
};

const changeText = (change: (text: string) => string): Operation =>
  overloaded(overload(["string"], "string", change));
const testText = (test: (text: string, part: string) => boolean): Operation =>
  overloaded(overload(["string", "string"], "bool", test));

/** Called as `f(x)`. */
export const FUNCTIONS: ReadonlyMap<string, Operation> = new Map(
  Object.entries({
    ...CONVERSIONS,
    size,
    matches,
    now,
    "math.abs": overloaded(
      overload(["int"], "int", (number) => int64(absolute(number))),
      overload(["double"], "double", absolute),
    ),
    "math.round": rounder("nearest"),
    "math.floor": rounder("down"),
    "math.ceil": rounder("up"),
  }),
);

/** Called as `x.f()`. */
export const METHODS: ReadonlyMap<string, Operation> = new Map(
  Object.entries({
    size,
    matches,
    contains: testText((text, part) => text.includes(part)),
    startsWith: testText((text, part) => text.startsWith(part)),
    endsWith: testText((text, part) => text.endsWith(part)),
    lowerAscii: changeText((text) => text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase())),
    upperAscii: changeText((text) => text.replace(/[a-z]+/g, (letters) => letters.toUpperCase())),
    trim: changeText((text) => text.trim()),
    indexOf: overloaded(
      overload(["string", "string"], "int", (text, sought) => codePointIndex(text, text.indexOf(sought))),
      overload(["string", "string", "int"], "int", indexOf),
    ),
    lastIndexOf: overloaded(
      overload(["string", "string"], "int", (text, sought) => codePointIndex(text, text.lastIndexOf(sought))),
    ),
    substring: overloaded(
      overload(["string", "int"], "string", (text, start) =>
        sliceText(text, offsetIn(text, start), Infinity),
      ),
      overload(["string", "int", "int"], "string", substring),
    ),
    replace: overloaded(overload(["string", "string", "string"], "string", replaceText)),
    split,
    join: overloaded(
      overload(["list"], "string", (items) => joined(items, "")),
      overload(["list", "string"], "string", joined),
    ),
    sum,
    ...TIME_METHODS,
  }),
);

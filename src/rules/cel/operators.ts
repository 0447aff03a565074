import { ExactNumber, type Numeric } from "../../value/exact-number.js";
import { add, multiply, negate, quotient, remainder, subtract, toDouble } from "../arithmetic.js";
import { Fault, RuleError } from "../rule-error.js";
import { compareText, joinText } from "../text.js";
import { parseInstant } from "../time.js";
import { int64, uint64 } from "./integers.js";
import { cannotTake, kindsOf, type Overload, overload, overloaded } from "./overload.js";
import {
  DYN,
  isNumberKind,
  itemTypeOf,
  join,
  numberKindOf,
  type Operation,
  type Site,
  type Term,
  type Type,
} from "./term.js";
import { Duration, entryOf, equal, orderNumbers, Timestamp } from "./values.js";

function onIntegers(exact: (a: Numeric, b: Numeric) => Numeric): Overload[] {
  return [
    overload(["int", "int"], "int", (a, b) => int64(exact(a, b))),
    overload(["uint", "uint"], "uint", (a, b) => uint64(exact(a, b))),
  ];
}

const onDoubles = (apply: (a: number, b: number) => number): Overload =>
  overload(["double", "double"], "double", (a, b) => apply(toDouble(a), toDouble(b)));

/** The same operands, which refuse a number that this operator would round to a double. */
export function unrounded(operator: string, operands: readonly Term[]): readonly Term[] {
  const inDoubles = "+-*/".includes(operator) && operands.some(({ type }) => numberKindOf(type) === "double");
  if (!inDoubles) return operands;
  return operands.map((term) => ({
    ...term,
    evaluate() {
      const value = term.evaluate();
      if (!(value instanceof ExactNumber)) return value;
      throw new Fault(`${operator} would round a number to a double. Use int(), double() or SQL`);
    },
  }));
}

const isDateTime = ({ type }: Term): boolean =>
  type.kind === "string" && type.place?.shape?.format === "date-time";

/** Two `date-time` fields are ordered as instants: as text, their offsets would mislead. */
function ordering(accepts: (order: number) => boolean): Operation {
  const plain = overloaded(
    overload(["double", "double"], "bool", (a, b) => accepts(orderNumbers(a, b))),
    overload(["string", "string"], "bool", (a, b) => accepts(compareText(a, b))),
    overload(["timestamp", "timestamp"], "bool", (a, b) => accepts(a.micros - b.micros)),
    overload(["duration", "duration"], "bool", (a, b) => accepts(a.micros - b.micros)),
    overload(["bool", "bool"], "bool", (a, b) => accepts(Number(a) - Number(b))),
    overload(["bytes", "bytes"], "bool", (a, b) => accepts(Buffer.compare(a, b))),
  );
  const asInstants = overloaded(
    overload(["string", "string"], "bool", (a, b) => accepts(parseInstant(a) - parseInstant(b))),
  );
  return (args, site) => (args.every(isDateTime) ? asInstants : plain)(args, site);
}

/** Refuses a comparison that could never be true. */
function requireComparable(a: Type, b: Type, { name, at }: Site): void {
  const kinds = [a.kind, b.kind];
  if (a.kind === b.kind || kinds.includes("dyn") || kinds.includes("null") || kinds.every(isNumberKind))
    return;
  throw new RuleError(cannotTake(name, kinds), at);
}

function equality(wanted: boolean): Operation {
  const compare = overloaded(overload(["dyn", "dyn"], "bool", (a, b) => equal(a, b) === wanted));
  return (args, site) => {
    requireComparable(args[0]?.type ?? DYN, args[1]?.type ?? DYN, site);
    return compare(args, site);
  };
}

const isIn: Operation = (args, site) => {
  const [sought, container] = args;
  if (sought === undefined || container === undefined)
    throw new RuleError(cannotTake("in", kindsOf(args)), site.at);
  requireComparable(sought.type, itemTypeOf(container), site);
  const inList = (value: unknown, items: readonly unknown[]): boolean => {
    if (!container.constant) site.frame.spend(items.length);
    if (typeof value === "string") return items.includes(value);
    for (const item of items) if (equal(value, item)) return true;
    return false;
  };
  return overloaded(
    overload(["dyn", "list"], "bool", inList),
    overload(["dyn", "map"], "bool", (key, map) => entryOf(map, key) !== undefined),
  )(args, site);
};

const plus: Operation = (args, site) => {
  const concatenate = (a: readonly unknown[], b: readonly unknown[]): unknown[] => {
    site.frame.spend(a.length + b.length);
    return a.concat(b);
  };
  const term = overloaded(
    ...onIntegers(add),
    onDoubles((a, b) => a + b),
    overload(["string", "string"], "string", joinText),
    overload(["bytes", "bytes"], "bytes", (a, b) => {
      site.frame.spend(a.length + b.length);
      return Buffer.concat([a, b]);
    }),
    overload(["list", "list"], "list", concatenate),
    overload(["timestamp", "duration"], "timestamp", (a, b) => new Timestamp(a.micros + b.micros)),
    overload(["duration", "timestamp"], "timestamp", (a, b) => new Timestamp(a.micros + b.micros)),
    overload(["duration", "duration"], "duration", (a, b) => new Duration(a.micros + b.micros)),
  )(args, site);
  return term.type.kind === "list"
    ? { ...term, type: { kind: "list", member: join(args.map(itemTypeOf)) } }
    : term;
};

/** By cel-js's names. Logic, `?:` and indexing are apart, since they do not evaluate every operand. */
export const OPERATORS = {
  "!_": overloaded(overload(["bool"], "bool", (value) => !value)),
  "-_": overloaded(
    overload(["int"], "int", (number) => int64(negate(number))),
    overload(["double"], "double", (number) => (typeof number === "number" ? -number : negate(number))),
    overload(["duration"], "duration", ({ micros }) => new Duration(-micros)),
  ),
  "+": plus,
  "-": overloaded(
    ...onIntegers(subtract),
    onDoubles((a, b) => a - b),
    overload(["timestamp", "timestamp"], "duration", (a, b) => new Duration(a.micros - b.micros)),
    overload(["timestamp", "duration"], "timestamp", (a, b) => new Timestamp(a.micros - b.micros)),
    overload(["duration", "duration"], "duration", (a, b) => new Duration(a.micros - b.micros)),
  ),
  "*": overloaded(
    ...onIntegers(multiply),
    onDoubles((a, b) => a * b),
  ),
  "/": overloaded(
    ...onIntegers(quotient),
    onDoubles((a, b) => a / b),
  ),
  "%": overloaded(...onIntegers(remainder)),
  "==": equality(true),
  "!=": equality(false),
  "<": ordering((order) => order < 0),
  "<=": ordering((order) => order <= 0),
  ">": ordering((order) => order > 0),
  ">=": ordering((order) => order >= 0),
  in: isIn,
} satisfies Record<string, Operation>;

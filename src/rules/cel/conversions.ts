import { isUtf8 } from "node:buffer";
import { isNumeric, type Numeric } from "../../value/exact-number.js";
import { divide, round, toDouble } from "../arithmetic.js";
import { Fault } from "../rule-error.js";
import { numberFromText } from "../text.js";
import { floorTo, formatInstant, parseInstant, SECOND } from "../time.js";
import { int64, uint64 } from "./integers.js";
import { overload, overloaded } from "./overload.js";
import { isNumberKind, numberKindOf, type Operation } from "./term.js";
import { parseDuration } from "./time-methods.js";
import { kindOf, Timestamp, typeValue } from "./values.js";

const TRUTHS = new Map([
  ...["true", "True", "TRUE", "t", "1"].map((word) => [word, true] as const),
  ...["false", "False", "FALSE", "f", "0"].map((word) => [word, false] as const),
]);
const NON_FINITE = new Set(["NaN", "Infinity", "-Infinity"]);

function toInteger(kind: "int" | "uint", inRange: (number: Numeric) => Numeric): Operation {
  return overloaded(
    overload(["double"], kind, (number) => {
      if (!isNumeric(number)) throw new Fault("integer overflow");
      return inRange(round(number, 0, "toward zero"));
    }),
    overload(["string"], kind, (text) => {
      if (!/^[+-]?\d+$/.test(text)) throw new Fault("the text is not a whole number");
      return inRange(numberFromText(text));
    }),
    overload(["timestamp"], kind, ({ micros }) => inRange(Math.round(floorTo(micros, SECOND) / SECOND))),
  );
}

function toBool(text: string): boolean {
  const truth = TRUTHS.get(text);
  if (truth === undefined) throw new Fault("the text is not true or false");
  return truth;
}

function decode(bytes: Uint8Array): string {
  if (!isUtf8(bytes)) throw new Fault("the bytes are not UTF-8");
  return Buffer.from(bytes).toString();
}

const typeOf: Operation = (args, site) => {
  const declared = args[0] === undefined ? "double" : numberKindOf(args[0].type);
  const find = (value: unknown): symbol => {
    const kind = kindOf(value);
    return typeValue(isNumberKind(kind) && isNumberKind(declared) ? declared : kind);
  };
  return overloaded(overload(["dyn"], "type", find))(args, site);
};

const same = <T>(value: T): T => value;

export const CONVERSIONS: Readonly<Record<string, Operation>> = {
  int: toInteger("int", int64),
  uint: toInteger("uint", uint64),
  double: overloaded(
    overload(["double"], "double", toDouble),
    overload(["string"], "double", (text) =>
      NON_FINITE.has(text) ? Number(text) : toDouble(numberFromText(text)),
    ),
  ),
  bool: overloaded(overload(["bool"], "bool", same), overload(["string"], "bool", toBool)),
  string: overloaded(
    overload(["string"], "string", same),
    overload(["double"], "string", String),
    overload(["bool"], "string", String),
    overload(["bytes"], "string", decode),
    overload(["timestamp"], "string", ({ micros }) => formatInstant(micros)),
    overload(["duration"], "string", ({ micros }) => `${divide(micros, SECOND)}s`),
  ),
  bytes: overloaded(
    overload(["bytes"], "bytes", same),
    overload(["string"], "bytes", (text) => Buffer.from(text)),
  ),
  timestamp: overloaded(
    overload(["string"], "timestamp", (text) => new Timestamp(parseInstant(text))),
    overload(["double"], "timestamp", (seconds) => new Timestamp(Math.round(toDouble(seconds) * SECOND))),
    overload(["timestamp"], "timestamp", same),
  ),
  duration: overloaded(
    overload(["string"], "duration", parseDuration),
    overload(["duration"], "duration", same),
  ),
  dyn: overloaded(overload(["dyn"], "dyn", same)),
  type: typeOf,
};

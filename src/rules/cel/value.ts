import { isNumeric } from "../../value/exact-number.js";
import { setOwn } from "../../value/json-object.js";
import type { JsonType } from "../../value/shape.js";
import { divide } from "../arithmetic.js";
import { rootPlace } from "../place.js";
import type { ValueLanguage } from "../predicate.js";
import { atLoad, Fault } from "../rule-error.js";
import { formatInstant, SECOND } from "../time.js";
import { Compiler } from "./compiler.js";
import { expecting } from "./overload.js";
import { parse } from "./parser.js";
import { Duration, type Kind, kindOf, Timestamp } from "./values.js";

const JSON_TYPES: Readonly<Partial<Record<Kind, JsonType>>> = {
  bool: "boolean",
  int: "integer",
  uint: "integer",
  double: "number",
  string: "string",
  bytes: "string",
  timestamp: "string",
  duration: "string",
  list: "array",
  map: "object",
};

export const compileCelValue: ValueLanguage = (source, wanted, shape, frame) => {
  const compiler = new Compiler(source, rootPlace(shape), frame, wanted === "value");
  const node = parse(source);
  const term = compiler.value(node);
  const { kind, place } = term.type;
  const evaluate =
    wanted === "condition" ? expecting(term, "bool", "a filter") : () => asJson(term.evaluate());
  if (term.constant) atLoad(term.at, evaluate);
  const isCopy = ["id", ".", "[]"].includes(node.op) && !place?.unnamed;
  return {
    evaluate,
    places: compiler.places,
    readsContext: compiler.context.reads.length > 0,
    gives: {
      type: JSON_TYPES[kind],
      format: kind === "timestamp" ? "date-time" : undefined,
      copyOf: isCopy ? place : undefined,
    },
  };
};

/** Times, durations and bytes become text, as in Protobuf's JSON. An object of the message is JSON already. */
function asJson(value: unknown): unknown {
  if (typeof value === "number" && !Number.isFinite(value))
    throw new Fault("the result is not a finite number");
  if (typeof value === "symbol") throw new Fault("JSON cannot hold a type");
  if (value instanceof Timestamp) return formatInstant(value.micros);
  if (value instanceof Duration) return `${divide(value.micros, SECOND)}s`;
  if (value instanceof Uint8Array) return Buffer.from(value).toString("base64");
  if (Array.isArray(value)) return value.map(asJson);
  if (!(value instanceof Map)) return value;
  const object: Record<string, unknown> = {};
  for (const [key, member] of value) {
    if (typeof key !== "string" && typeof key !== "boolean" && !isNumeric(key))
      throw new Fault(`a key in JSON cannot be ${kindOf(key)}`);
    if (Object.hasOwn(object, String(key))) throw new Fault("a map has the same key twice");
    setOwn(object, String(key), asJson(member));
  }
  return object;
}

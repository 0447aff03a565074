import type { JsonType } from "../../value/shape.js";
import { rootPlace } from "../place.js";
import type { ValueLanguage } from "../predicate.js";
import { RuleError } from "../rule-error.js";
import { asText } from "./casts.js";
import { coerce, type Type } from "./expression.js";
import { Compiler } from "./index.js";
import { parse } from "./parser.js";

const JSON_TYPES: Readonly<Partial<Record<Type, JsonType>>> = {
  boolean: "boolean",
  number: "number",
  text: "string",
  timestamp: "string",
  date: "string",
  array: "array",
  object: "object",
};

export const compileSqlValue: ValueLanguage = (source, wanted, shape, frame) => {
  const compiler = new Compiler(rootPlace(shape), frame);
  const node = parse(source);
  const compiled = compiler.compile(node, undefined);
  const expression = wanted === "condition" ? coerce(compiled, "boolean", "a filter") : compiled;
  const { type, at } = expression;
  if (type === "interval")
    throw new RuleError("JSON has no interval. Take its seconds, with EXTRACT(EPOCH FROM …)", at);
  const format = type === "timestamp" ? "date-time" : type === "date" ? "date" : undefined;
  return {
    evaluate: ((format && asText(expression)) || expression).evaluate,
    places: compiler.places,
    readsContext: false,
    gives: { type: JSON_TYPES[type], format, copyOf: node.kind === "field" ? compiler.places[0] : undefined },
  };
};

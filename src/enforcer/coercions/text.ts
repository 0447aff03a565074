import { isNumeric } from "../../value/exact-number.js";
import { isContainer } from "../../value/json-object.js";
import { exceedsDepth } from "../../value/json-value.js";
import { stringifyJson } from "../../value/stringify.js";
import { type Coercion, NOT_COERCIBLE } from "./coercion.js";
import { toDateTime } from "./dates.js";

/** Writing JSON takes a call for each level, and a caller's own object may hold itself. */
const MAX_DEPTH = 1000;

export const toText: Coercion = (value) => {
  if (typeof value === "string") return value;
  if (typeof value === "boolean" || isNumeric(value)) return String(value);
  if (value instanceof Date) return toDateTime(value);
  return isContainer(value) && !exceedsDepth(value, MAX_DEPTH) ? stringifyJson(value) : NOT_COERCIBLE;
};

const ofStrings =
  (change: (text: string) => string): Coercion =>
  (value) =>
    typeof value === "string" ? change(value) : value;

export const toLowercase = ofStrings((text) => text.toLowerCase());
export const toUppercase = ofStrings((text) => text.toUpperCase());
export const toStripped = ofStrings((text) => text.trim());

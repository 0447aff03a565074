import { isNumeric } from "../../value/exact-number.js";
import { type Coercion, NOT_COERCIBLE } from "./coercion.js";

const WORDS: ReadonlyMap<string, boolean> = new Map([
  ...["true", "yes", "on", "1"].map((word) => [word, true] as const),
  ...["false", "no", "off", "0"].map((word) => [word, false] as const),
]);

export const toBoolean: Coercion = (value) => {
  if (typeof value === "boolean") return value;
  if (typeof value !== "string" && !isNumeric(value)) return NOT_COERCIBLE;
  return WORDS.get(String(value).trim().toLowerCase()) ?? NOT_COERCIBLE;
};

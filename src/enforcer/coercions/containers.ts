import { isJsonObject } from "../../value/json-object.js";
import type { Coercion } from "./coercion.js";

export const toList: Coercion = (value) => (Array.isArray(value) ? value : [value]);

export const emptyToNull: Coercion = (value) => (isEmpty(value) ? null : value);

function isEmpty(value: unknown): boolean {
  if (typeof value === "string") return value.trim() === "";
  return Array.isArray(value) ? value.length === 0 : isJsonObject(value) && Object.keys(value).length === 0;
}

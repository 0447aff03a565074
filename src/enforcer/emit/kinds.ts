import { isInteger, isNumeric } from "../../value/exact-number.js";
import { isJsonObject } from "../../value/json-object.js";
import type { JsonType } from "../../value/shape.js";
import { type Code, js } from "./code.js";

const isAnyInteger = (value: unknown): boolean => isNumeric(value) && isInteger(value);

/** Each tries the common form inline, and calls out only for a big number or an unusual object. */
export const TYPE_TESTS: Readonly<Record<JsonType, (value: Code) => Code>> = {
  null: (value) => js`${value} === null`,
  boolean: (value) => js`typeof ${value} === "boolean"`,
  string: (value) => js`typeof ${value} === "string"`,
  number: (value) => js`(Number.isFinite(${value}) || ${isNumeric}(${value}))`,
  integer: (value) => js`(Number.isInteger(${value}) || ${isAnyInteger}(${value}))`,
  array: (value) => js`Array.isArray(${value})`,
  object: (value) => js`${isJsonObject}(${value})`,
};

/** An object whose keys can be read without meeting inherited ones; undefined for any other value. */
export function ownView(value: Code): Code {
  const plain = js`${value}.constructor === Object && Object.getPrototypeOf(${value}) === Object.prototype`;
  return js`typeof ${value} !== "object" || ${value} === null ? undefined : ${plain} ? ${value} : ${ownCopy}(${value})`;
}

function ownCopy(value: unknown): unknown {
  if (!isJsonObject(value)) return undefined;
  return Object.getPrototypeOf(value) === null ? value : Object.assign(Object.create(null), value);
}

/** A key's value in an own view, where only what every object inherits needs a second look. */
export function ownValue(object: Code, key: string): Code {
  if (!(key in Object.prototype)) return js`${object}[${key}]`;
  return js`(Object.hasOwn(${object}, ${key}) ? ${object}[${key}] : undefined)`;
}

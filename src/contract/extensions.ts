import { types } from "node:util";
import { didYouMean } from "../errors/suggest.js";
import { isJsonObject } from "../value/json-value.js";

/** A promise would pass every message, and its rejection would end the process. */
const isFunction = (entry: unknown): boolean => typeof entry === "function" && !types.isAsyncFunction(entry);
const isFormat = (entry: unknown): boolean =>
  isJsonObject(entry) && (entry.type === "string" || entry.type === "number") && isFunction(entry.test);

const isAsync = (entry: unknown): boolean => types.isAsyncFunction(isJsonObject(entry) ? entry.test : entry);

const KINDS = new Map([
  ["coercions", { fits: isFunction, form: "a function from a value to the converted value" }],
  ["validations", { fits: isFunction, form: "a function from its arguments to { expected, test(value) }" }],
  ["formats", { fits: isFormat, form: '{ type: "string" or "number", test(value) }' }],
]);

export const EXTENSION_KINDS = [...KINDS.keys()];

/** Extensions come from plain JavaScript, and a wrong one would otherwise fail on the first message. */
export function extensionFaults(extensions: object): string[] {
  return Object.entries(extensions).flatMap(([name, table]) => {
    const kind = KINDS.get(name);
    if (!kind)
      return `unknown kind of extension ${JSON.stringify(name)}.${didYouMean(name, EXTENSION_KINDS)}`;
    if (table === undefined) return [];
    if (typeof table !== "object" || table === null || Array.isArray(table)) {
      return `${name} must be an object that holds each one under its name.`;
    }
    return Object.entries(table).flatMap(([key, entry]) =>
      kind.fits(entry)
        ? []
        : `${name}.${key} must be ${kind.form}${isAsync(entry) ? ", and not async" : ""}.`,
    );
  });
}

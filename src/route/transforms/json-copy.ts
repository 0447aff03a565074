import { ExactNumber, parseNumber } from "../../value/exact-number.js";
import { isJsonObject, setOwn } from "../../value/json-object.js";
import { jsonEqual, jsonTypeOf } from "../../value/json-value.js";

/** A few objects that hold each other many times can stand for billions of values. */
const MAX_VALUES = 10_000_000;

export class NotJson {
  /** As "a Map". It tells nothing of the value. */
  readonly what: string;

  constructor(what: string) {
    this.what = what;
  }
}

/**
 * A copy that is plain JSON data. As in `JSON.stringify`, `toJSON` is called and an undefined member is left out;
 * but what that would turn into null or `{}` in silence throws a NotJson.
 */
export function copyAsJson(root: unknown, maxDepth: number): unknown {
  let room = MAX_VALUES;

  function copy(value: unknown, depth: number): unknown {
    if (room-- === 0) throw new NotJson(`more than ${MAX_VALUES.toLocaleString("en")} values`);
    if (typeof value === "string" || typeof value === "boolean" || value === null) return value;
    if (Number.isFinite(value) || value instanceof ExactNumber) return value;
    if (typeof value === "bigint") return parseNumber(String(value));
    if (typeof value !== "object") throw new NotJson(describe(value));
    if (value instanceof Date && Number.isNaN(value.getTime())) throw new NotJson("an invalid Date");
    if (depth >= maxDepth) throw new NotJson(`a cycle, or more than ${maxDepth} levels`);
    if ("toJSON" in value && typeof value.toJSON === "function" && !Buffer.isBuffer(value))
      return copy(value.toJSON(), depth + 1);
    if (Array.isArray(value)) return Array.from(value, (item) => copy(item, depth + 1));
    if (!isJsonObject(value) || value instanceof Error) throw new NotJson(describe(value));
    const object: Record<string, unknown> = {};
    for (const key of Object.keys(value)) {
      const member = value[key];
      if (member !== undefined) setOwn(object, key, copy(member, depth + 1));
    }
    return object;
  }

  return copy(root, 0);
}

function describe(value: unknown): string {
  return value === undefined || typeof value === "number"
    ? String(value)
    : `a value of type ${jsonTypeOf(value)}`;
}

/** Equal, and with their keys in the same order. */
export function isWrittenAlike(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (Array.isArray(a))
    return Array.isArray(b) && a.length === b.length && a.every((item, at) => isWrittenAlike(item, b[at]));
  if (!isJsonObject(a) || !isJsonObject(b)) return jsonEqual(a, b);
  const [keys, others] = [Object.keys(a), Object.keys(b)];
  return (
    keys.length === others.length &&
    keys.every((key, at) => key === others[at] && isWrittenAlike(a[key], b[key]))
  );
}

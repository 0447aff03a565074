import { ExactNumber } from "./exact-number.js";

export type Container = unknown[] | Record<string, unknown>;

/** An instance of a user's class counts. A Date, Map or Buffer does not: its content is not in its keys. */
export function isJsonObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return false;
  if (value.constructor === Object) return true;
  return !(value instanceof ExactNumber) && Object.prototype.toString.call(value) === "[object Object]";
}

export function isContainer(value: unknown): value is Container {
  return Array.isArray(value) || isJsonObject(value);
}

/** Assigning to `__proto__` would change the object's prototype, and store nothing. */
export function setOwn(object: Record<string, unknown>, key: string, value: unknown): void {
  if (key !== "__proto__") object[key] = value;
  else Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
}

/** Follows the own keys of objects; undefined where the path leads nowhere. */
export function fieldAt(root: unknown, path: readonly string[]): unknown {
  let value = root;
  for (const key of path) value = isJsonObject(value) && Object.hasOwn(value, key) ? value[key] : undefined;
  return value;
}

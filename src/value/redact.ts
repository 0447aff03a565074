import { REDACTED } from "./describe.js";
import { isJsonObject } from "./json-object.js";
import type { Shape } from "./shape.js";

/**
 * A copy without what any of a contract's versions marks `pii`. Once anything is marked, what no version
 * declares is masked too, since it may be a marked field under a wrong name. The depth must be bounded.
 */
export function redact(message: unknown, versions: readonly Shape[]): unknown {
  function masked(value: unknown, shapes: readonly Shape[]): unknown {
    if (shapes.length === 0 || shapes.some(({ pii }) => pii)) return REDACTED;
    if (Array.isArray(value)) {
      const items = shapes.flatMap((shape) => shape.item() ?? []);
      return value.map((item) => masked(item, items));
    }
    if (!isJsonObject(value))
      return value !== null && shapes.some(({ holdsPii }) => holdsPii) ? REDACTED : value;
    const fieldsNamed = (key: string) => shapes.flatMap((shape) => shape.field(key) ?? []);
    return Object.fromEntries(
      Object.entries(value).map(([key, field]) => [key, masked(field, fieldsNamed(key))]),
    );
  }
  return versions.some(({ holdsPii }) => holdsPii) ? masked(message, versions) : message;
}

import { REDACTED } from "./describe.js";
import { isJsonObject } from "./json-object.js";
import type { Shape } from "./shape.js";

/** Whether the key itself is personal data, as in a map by e-mail address. */
export const isPiiKey = (key: string, shapes: readonly Shape[]): boolean =>
  shapes.some(({ hasPiiKeys }) => hasPiiKeys) && !shapes.some(({ fieldNames }) => fieldNames.includes(key));

/**
 * A copy without what any of a contract's versions marks `pii`. Once anything is marked, what no version
 * declares is masked too, since it may be a marked field under a wrong name. The depth must be bounded.
 */
export function redact(
  message: unknown,
  versions: readonly Shape[],
  isMarked = versions.some(({ holdsPii }) => holdsPii),
): unknown {
  function masked(value: unknown, shapes: readonly Shape[]): unknown {
    if (shapes.length === 0 || shapes.some(({ pii }) => pii)) return REDACTED;
    if (Array.isArray(value)) {
      const items = shapes.flatMap((shape) => shape.item() ?? []);
      return value.map((item) => masked(item, items));
    }
    if (!isJsonObject(value))
      return value !== null && shapes.some(({ holdsPii }) => holdsPii) ? REDACTED : value;
    const fieldsNamed = (key: string) => shapes.flatMap((shape) => shape.field(key) ?? []);
    let hidden = 0;
    const nameOf = (key: string) => (isPiiKey(key, shapes) ? `${REDACTED} ${++hidden}` : key);
    return Object.fromEntries(
      Object.entries(value).map(([key, field]) => [nameOf(key), masked(field, fieldsNamed(key))]),
    );
  }
  return isMarked ? masked(message, versions) : message;
}

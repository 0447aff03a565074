// Changes to a record that copy only the way to what changed, and give the same record if nothing did.

import { isContainer, isJsonObject, setOwn } from "../../value/json-object.js";
import { jsonTypeOf } from "../../value/json-value.js";
import { EACH, type FieldPath, formatFieldPath } from "./field-path.js";
import { StepFailure } from "./step.js";

/** Undefined stands for a field that is not there, both ways. */
export type Change = (value: unknown) => unknown;

/** Changes each place that `path` leads to, and makes the objects that are missing on the way to a new value. */
export function update(value: unknown, path: FieldPath, change: Change, depth = 0): unknown {
  const key = path[depth];
  if (key === undefined) return change(value);
  if (key === EACH) {
    if (Array.isArray(value)) return mapItems(value, (item) => update(item, path, change, depth + 1));
    return passOver(value, path, depth);
  }
  if (!isJsonObject(value)) {
    passOver(value, path, depth);
    const made = update(undefined, path, change, depth + 1);
    if (made === undefined) return value;
    if (value !== undefined && value !== null) throw wrongKind(value, path, depth);
    return withMember({}, key, made);
  }
  const member = Object.hasOwn(value, key) ? value[key] : undefined;
  const changed = update(member, path, change, depth + 1);
  return changed === member ? value : withMember({ ...value }, key, changed);
}

function withMember(object: Record<string, unknown>, key: string, value: unknown): unknown {
  setOwn(object, key, value);
  return object;
}

export function mapItems(items: readonly unknown[], change: Change): readonly unknown[] {
  let copy: unknown[] | undefined;
  let index = 0;
  try {
    for (; index < items.length; index++) {
      const changed = change(items[index]);
      if (changed === items[index]) continue;
      copy ??= [...items];
      copy[index] = changed;
    }
  } catch (thrown) {
    if (thrown instanceof StepFailure) thrown.indexes.unshift(index);
    throw thrown;
  }
  return copy ?? items;
}

/**
 * For a value that the path cannot go on into. A scalar only lacks the field. But a list where an object should
 * be may hold the very field that was to be dropped, and so may a record of the wrong kind.
 */
export function passOver(value: unknown, path: FieldPath, depth: number): unknown {
  if (depth === 0 || isContainer(value)) throw wrongKind(value, path, depth);
  return value;
}

export function wrongKind(value: unknown, path: FieldPath, depth: number): StepFailure {
  const place = path.slice(0, depth);
  const [expected, actual] = [path[depth] === EACH ? "array" : "object", jsonTypeOf(value)];
  const subject = depth === 0 ? "the record" : formatFieldPath(place);
  const reason = `${subject} must be an ${expected}, but its type is ${actual}`;
  return new StepFailure(place, { expected, actual, reason });
}

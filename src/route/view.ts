import { encodeJson } from "../codec/json.js";
import { isContainer } from "../value/json-object.js";
import { redact } from "../value/redact.js";
import type { Shape } from "../value/shape.js";

const MAX_VIEW_BYTES = 64 * 1024;

/** The readable, redacted value for a dead letter; undefined if it would be too large. */
export function viewOf(value: unknown, versions: readonly Shape[], isMarked?: boolean): unknown {
  if (hasMoreValuesThan(MAX_VIEW_BYTES, value)) return undefined;
  const view = redact(value, versions, isMarked);
  return encodeJson(view).length <= MAX_VIEW_BYTES ? view : undefined;
}

/** A few bytes of Avro or Protobuf can stand for millions of values, which are not copied only to be dropped. */
function hasMoreValuesThan(most: number, root: unknown): boolean {
  const values = [root];
  for (const value of values) {
    for (const member of isContainer(value) ? Object.values(value) : [])
      if (values.push(member) > most) return true;
  }
  return false;
}

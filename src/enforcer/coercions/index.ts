import { toBoolean } from "./boolean.js";
import type { Coercion } from "./coercion.js";
import { emptyToNull, toList } from "./containers.js";
import { toDate, toDateTime } from "./dates.js";
import { toFloat, toInteger } from "./numbers.js";
import { toLowercase, toStripped, toText, toUppercase } from "./text.js";
import { toUuid } from "./uuid.js";

export { type Coercion, NOT_COERCIBLE } from "./coercion.js";

/** Null never becomes 0, false or "null": whether it is allowed is for the schema to say. */
const keepingNull =
  (coerce: Coercion): Coercion =>
  (value) =>
    value === null || value === undefined ? value : coerce(value);

export const COERCIONS: Readonly<Record<string, Coercion>> = {
  coerce_to_string: keepingNull(toText),
  coerce_to_integer: keepingNull(toInteger),
  coerce_to_float: keepingNull(toFloat),
  coerce_to_boolean: keepingNull(toBoolean),
  coerce_to_datetime: keepingNull(toDateTime),
  coerce_to_date: keepingNull(toDate),
  coerce_to_uuid: keepingNull(toUuid),
  coerce_to_lowercase: toLowercase,
  coerce_to_uppercase: toUppercase,
  coerce_to_stripped_string: toStripped,
  coerce_to_list: keepingNull(toList),
  coerce_empty_to_null: emptyToNull,
};

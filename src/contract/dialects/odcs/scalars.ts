import { FORMATS } from "../../../enforcer/formats/index.js";
import { didYouMean } from "../../../errors/suggest.js";
import { compareNumbers, type Numeric, parseNumber } from "../../../value/exact-number.js";
import { quote } from "../../../value/text.js";
import { boundsOf } from "./bounds.js";
import type { Draft, Json } from "./draft.js";
import { type Field, labelOf } from "./field.js";
import { OPTIONS } from "./format.js";

const STRING_FORMATS = Object.keys(FORMATS).filter((name) => FORMATS[name]?.type === "string");
const NUMBER_FORMATS = new Map(Object.entries({ i32: "int32", i64: "int64", f32: "float", f64: "double" }));
/** ODCS has no word for a number that counts time, so Avro's stand in `physicalType`. */
export const COUNTS_OF_TIME = ["timestamp-millis", "timestamp-micros"];

export function stringKeywords(field: Field, draft: Draft): Json {
  const path = [...field.path, "logicalTypeOptions"];
  const { format, ...options } = draft.read(OPTIONS.string, path) ?? {};
  if (!format || STRING_FORMATS.includes(format))
    return { type: "string", ...options, format: format || null };
  const cause = `Weir has no format ${quote(format)}.${didYouMean(format, STRING_FORMATS)}`;
  draft.notEnforced([...path, "format"], `the format of ${labelOf(field)}`, cause);
  return { type: "string", ...options };
}

export function numberKeywords(field: Field, draft: Draft): Json {
  const { logicalType, physicalType } = field.property;
  const path = [...field.path, "logicalTypeOptions"];
  const options = draft.read(OPTIONS.number, path) ?? {};
  const bounds = boundsOf<Numeric>(options);
  const written = options.format ?? "";
  const format = COUNTS_OF_TIME.find((name) => name === physicalType) ?? NUMBER_FORMATS.get(written);
  const range = format && format === NUMBER_FORMATS.get(written) ? undefined : rangeOf(written);
  if (range) {
    const [least, most] = [bounds.get("minimum") ?? range.least, bounds.get("maximum") ?? range.most];
    bounds.set("minimum", compareNumbers(least, range.least) > 0 ? least : range.least);
    bounds.set("maximum", compareNumbers(most, range.most) < 0 ? most : range.most);
  } else if (written && !NUMBER_FORMATS.has(written)) {
    draft.refuse([...path, "format"], "format must be one of i8 to i128, u8 to u128, f32 or f64.");
  }
  const type = range ? "integer" : logicalType;
  return { type, format, ...Object.fromEntries(bounds), multipleOf: options.multipleOf };
}

function rangeOf(format: string): { least: Numeric; most: Numeric } | undefined {
  const [, sign, bits] = /^([iu])(8|16|32|64|128)$/.exec(format) ?? [];
  if (bits === undefined) return undefined;
  const size = 2n ** BigInt(bits);
  const least = sign === "i" ? -size / 2n : 0n;
  return { least: parseNumber(String(least)), most: parseNumber(String(least + size - 1n)) };
}

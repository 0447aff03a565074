import { COUNTS_OF_TIME } from "../../../contract/dialects/odcs/scalars.js";
import { FORMATS } from "../../../enforcer/formats/index.js";
import type { JsonType } from "../../../value/shape.js";
import type { Keywords } from "../../model/model.js";

export interface LogicalType {
  readonly logicalType: string;
  readonly physicalType?: string | undefined;
  readonly logicalTypeOptions?: Record<string, unknown>;
}

/** Gives a keyword's value, and so marks it as expressed. */
export type Take = <K extends keyof Keywords>(keyword: K) => Keywords[K];

const TIMES = new Map(Object.entries({ date: "date", "date-time": "timestamp", time: "time" }));
const NUMBER_FORMATS = new Map(Object.entries({ int32: "i32", int64: "i64", float: "f32", double: "f64" }));

export function logicalTypeOf(type: JsonType, take: Take, lose: (what: string) => void): LogicalType {
  const options = (...keywords: (keyof Keywords)[]) =>
    Object.fromEntries(keywords.map((keyword) => [keyword, take(keyword)]));
  if (type === "boolean") return { logicalType: type };
  if (type === "object")
    return { logicalType: type, logicalTypeOptions: options("minProperties", "maxProperties") };
  if (type === "array")
    return { logicalType: type, logicalTypeOptions: options("minItems", "maxItems", "uniqueItems") };

  const written = take("format") ?? "";
  const format = FORMATS[written]?.type === (type === "string" ? type : "number") ? written : undefined;
  if (type === "string") {
    const limits = options("minLength", "maxLength", "pattern");
    const time = TIMES.get(written);
    // The types for times take no length or pattern.
    if (time === undefined || Object.values(limits).some((limit) => limit !== undefined))
      return { logicalType: type, logicalTypeOptions: { format, ...limits } };
    return { logicalType: time, logicalTypeOptions: { timezone: time === "date" ? undefined : true } };
  }
  const counted = COUNTS_OF_TIME.find((name) => name === format);
  const size = counted ? "i64" : NUMBER_FORMATS.get(written);
  const logicalType = size?.startsWith("i") ? "integer" : type;
  const limits = options("minimum", "exclusiveMinimum", "maximum", "exclusiveMaximum", "multipleOf");
  const fits = logicalType === "number" || !size?.startsWith("f");
  if (!fits) lose(`the format ${written} on an integer`);
  return {
    logicalType,
    physicalType: counted,
    logicalTypeOptions: { format: fits ? size : undefined, ...limits },
  };
}

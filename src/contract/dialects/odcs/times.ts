import type { z } from "zod";
import { CALENDAR_DATE, HOUR, SIXTY } from "../../../pattern/calendar.js";
import { boundsOf } from "./bounds.js";
import type { Draft, Json } from "./draft.js";
import { type Field, labelOf, sqlName, sqlValue, throughout } from "./field.js";
import { OPTIONS, type Property } from "./format.js";
import { COUNTS_OF_TIME } from "./scalars.js";
import { isReadable, OFFSET, patternOfFormat } from "./time-format.js";

type Options = z.output<typeof OPTIONS.time>;
type Kind = "date" | "timestamp" | "time";

const CLOCK = String.raw`${HOUR}:${SIXTY}:${SIXTY}(?:\.\d+)?`;
const OPERATORS = { minimum: ">=", maximum: "<=", exclusiveMinimum: ">", exclusiveMaximum: "<" };

/** ODCS 3.0 has `date` alone, and leaves the rest to the physical type. */
function kindOf({ logicalType, physicalType }: Property): Kind {
  if (logicalType === "timestamp" || logicalType === "time") return logicalType;
  if (/^(timestamp|datetime)/i.test(physicalType ?? "")) return "timestamp";
  return /^time/i.test(physicalType ?? "") ? "time" : "date";
}

export function timeKeywords(field: Field, draft: Draft): Json {
  const { logicalType, physicalType } = field.property;
  const path = [...field.path, "logicalTypeOptions"];
  const options = draft.read(OPTIONS.time, path) ?? {};
  const kind = kindOf(field.property);
  addBounds(field, kind, options, draft);
  if (COUNTS_OF_TIME.includes(physicalType ?? "")) return { type: "integer", format: physicalType };

  const { format } = options;
  if (format === "yyyy-MM-dd" || (!format && kind === "date")) return { type: "string", format: "date" };
  if (format) {
    const pattern = patternOfFormat(format);
    const cause = "Weir reads formats made of digits, AM or PM and an offset, without names";
    if (!pattern) draft.notEnforced([...path, "format"], `the format of ${labelOf(field)}`, cause);
    return { type: "string", pattern };
  }
  const hasOffset = options.timezone ?? (logicalType === "timestamp" || undefined);
  if (hasOffset) return { type: "string", format: kind === "time" ? "time" : "date-time" };
  const date = kind === "time" ? "" : `${CALENDAR_DATE}[T ]`;
  return { type: "string", pattern: `^${date}${CLOCK}${hasOffset === false ? "" : `${OFFSET}?`}$` };
}

/** Whether rules and thresholds can read the field as an instant. */
export function holdsInstant({ property }: Field): boolean {
  const { logicalType, logicalTypeOptions, physicalType } = property;
  const { format } = (logicalTypeOptions ?? {}) as { format?: unknown };
  if (COUNTS_OF_TIME.includes(physicalType ?? "")) return true;
  if (logicalType === "string") return format === "date-time" || format === "date";
  if ((logicalType !== "date" && logicalType !== "timestamp") || kindOf(property) === "time") return false;
  return typeof format !== "string" || isReadable(format, "instant");
}

/** JSON Schema has no bounds for times, so each becomes a rule. */
function addBounds(field: Field, kind: Kind, options: Options, draft: Draft): void {
  const { format, timezone, defaultTimezone } = options;
  const day = kind === "time" ? "'1970-01-01T' || " : "";
  for (const [name, bound] of boundsOf<string>(options)) {
    const path = [...field.path, "logicalTypeOptions", name];
    const subject = `the ${name} of ${labelOf(field)}`;
    // Two times without an offset compare alike in any zone, and so do two with one.
    const valuesHaveOffset = format ? /[ZXx]/.test(format) : kind !== "date" && timezone !== false;
    const needsZone = valuesHaveOffset !== /:.*[Z+-]/i.test(bound);
    if (format && !isReadable(format, kind === "time" ? "time" : "instant")) {
      draft.notEnforced(path, subject, "only times in ISO 8601's order can be compared");
    } else if (needsZone && !/^(Etc\/)?(UTC|GMT)$|^Z$/.test(defaultTimezone ?? "UTC")) {
      draft.notEnforced(path, subject, "a time without an offset can only be read as UTC");
    } else {
      const [value, limit] = [sqlName(field), sqlValue(bound)].map(
        (text) => `CAST(${day}${text} AS TIMESTAMP)`,
      );
      const sql = throughout(field, `${value} ${OPERATORS[name]} ${limit}`);
      draft.rules.push({ path, subject, rule: { name: `${labelOf(field)}_${name}`, sql } });
    }
  }
}

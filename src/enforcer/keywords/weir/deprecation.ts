import { FORMATS } from "../../formats/index.js";
import type { Reading } from "../../schema/reading.js";
import { defineKeyword } from "../keyword.js";

export const deprecated = defineKeyword({
  name: "deprecated",
  vocabulary: "meta-data",
  read: (marked) => marked === true || undefined,
});

/** Beside `deprecated: true`. Elsewhere the word may be someone's own annotation, and means nothing. */
function detail(name: "sunset" | "replaced_by", must: string, accepts: (text: string) => boolean) {
  const read = (value: unknown, reading: Reading): string | undefined => {
    if (reading.schema.deprecated !== true)
      return reading.warn(`"${name}" has no effect without "deprecated: true"`);
    return typeof value === "string" && accepts(value) ? value : reading.refuse(`"${name}" must be ${must}`);
  };
  return defineKeyword({ name, vocabulary: "weir", read });
}

const isMoment = (text: string): boolean =>
  [FORMATS.date, FORMATS["date-time"]].some((format) => format?.type === "string" && format.test(text)) &&
  !Number.isNaN(Date.parse(text));

export const sunset = detail("sunset", "a date such as 2027-06-30", isMoment);
export const replacedBy = detail(
  "replaced_by",
  "a field's path, such as address.city",
  (text) => text !== "",
);

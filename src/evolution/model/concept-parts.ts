import { jsonEqual } from "../../value/json-value.js";
import { conjoin, type Keywords, type Schema } from "./model.js";

/** These mean the same beside any other keyword. */
const INDEPENDENT = [
  ...["type", "enum", "format", "pattern", "minLength", "maxLength", "minItems", "maxItems", "uniqueItems"],
  ...["minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum", "multipleOf"],
];

/** Writes a concept's constraints as if they were the field's own, where that means the same. It reads better. */
export function absorb(field: Keywords, part: Schema): void {
  const { at, notes, ...keywords } = typeof part === "boolean" ? {} : part;
  const fits = Object.entries(keywords).every(
    ([name, value]) => INDEPENDENT.includes(name) && jsonEqual(Reflect.get(field, name) ?? value, value),
  );
  // The notes stand for formats and validations of the user's own.
  const format = notes?.format;
  const isPlain =
    notes?.validations.length === 0 &&
    (format === undefined || ("format" in keywords && (field.notes?.format ?? format) === format));
  if (!fits || !isPlain || !field.notes) {
    conjoin(field, part);
    return;
  }
  Object.assign(field, keywords);
  field.notes = { ...field.notes, format: field.notes.format ?? format };
}

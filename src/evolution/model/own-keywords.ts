import { FORMATS } from "../../enforcer/formats/index.js";
import type { Extensions } from "../../enforcer/index.js";
import type { SchemaNode } from "../../enforcer/schema/node.js";
import { allowsType } from "../../enforcer/schema/types.js";
import { isJsonObject, jsonEqual } from "../../value/json-value.js";
import { quote } from "../../value/text.js";
import type { Losses } from "../losses.js";
import { type Keywords, merge, type Notes } from "./model.js";
import { KEYWORDS_ON } from "./types.js";
import { keywordsOfValidation } from "./validations.js";

const AS_THEY_ARE = [
  ...["type", "multipleOf", "minLength", "maxLength", "minItems", "maxItems", "minContains", "maxContains"],
  ...["uniqueItems", "minProperties", "maxProperties", "dependentRequired"],
] as const;
const BOUNDS = [
  ["minimum", "exclusiveMinimum"],
  ["maximum", "exclusiveMaximum"],
] as const;

/** A node's keywords that hold no schema, as draft 2020-12 spells them. */
export function ownKeywords(node: SchemaNode, at: string, losses: Losses, own: Extensions = {}): Keywords {
  const { settings } = node;
  const written = isJsonObject(node.location.value) ? node.location.value : {};
  const schema: Keywords = { at };
  for (const keyword of AS_THEY_ARE) {
    const setting: unknown = Reflect.get(settings, keyword);
    if (setting !== undefined && setting !== false) Reflect.set(schema, keyword, setting);
  }
  for (const [inclusive, exclusive] of BOUNDS) {
    const [bound, other] = [settings[inclusive], settings[exclusive]];
    if (bound !== undefined) schema[other === true ? exclusive : inclusive] = bound;
    if (other !== undefined && typeof other !== "boolean") schema[exclusive] = other;
  }
  const values = settings.enum ?? (settings.const && [settings.const.value]);
  if (values)
    schema.enum = values.filter((value) => !settings.const || jsonEqual(value, settings.const.value));
  if (settings.pattern) schema.pattern = settings.pattern.source;
  if (settings.required?.size) schema.required = [...settings.required];
  if (settings.dependencies?.keys.size) merge(schema, { dependentRequired: settings.dependencies.keys });

  const { format, coercion = [], validations = [] } = settings;
  if (format?.asserted && format.asserted === FORMATS[format.name]) schema.format = format.name;
  else if (format?.asserted) losses.add(`the format ${quote(format.name)}`, at);
  if (coercion.length > 0) losses.add("coercions: a value must already be as they would leave it", at);
  if (settings.default) losses.add("filling in defaults", at);

  const untranslated: string[] = [];
  for (const { name, expected } of validations) {
    const args: unknown = Reflect.get(written.validations as object, name);
    const keywords = Object.hasOwn(own.validations ?? {}, name)
      ? undefined
      : keywordsOfValidation(name, args);
    if (keywords) merge(schema, relevant(keywords, schema));
    else {
      untranslated.push(expected);
      losses.add(`the validation ${quote(name)}`, at);
    }
  }
  schema.notes = notesOf(node, written, untranslated);
  return schema;
}

/** Without the keywords for a type that the schema does not allow. */
function relevant(keywords: Keywords, { type }: Keywords): Keywords {
  const idle: string[] = (["string", "array", "object"] as const).flatMap((name) =>
    allowsType(type, name) ? [] : KEYWORDS_ON[name],
  );
  return Object.fromEntries(Object.entries(keywords).filter(([keyword]) => !idle.includes(keyword)));
}

function notesOf({ settings }: SchemaNode, written: Record<string, unknown>, validations: string[]): Notes {
  const text = (value: unknown) => (typeof value === "string" && value.trim() !== "" ? value : undefined);
  const example = "example" in written ? [written.example] : undefined;
  return {
    title: text(written.title),
    description: text(written.description),
    default: written.default,
    examples: Array.isArray(written.examples) ? written.examples : example,
    deprecated: written.deprecated === true,
    sunset: settings.sunset,
    replacedBy: settings.replaced_by,
    pii: settings.pii ?? false,
    concept: settings.concept?.concept,
    unit: settings.unit ?? settings.concept?.unit,
    format: settings.format?.name,
    coercions: (settings.coercion ?? []).map(({ name }) => name),
    validations,
  };
}

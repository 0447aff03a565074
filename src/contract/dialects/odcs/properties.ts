import { valueAt } from "../../../document/value-at.js";
import { quote } from "../../../value/text.js";
import { bound } from "../named-schemas.js";
import { type Draft, given, type Json, type Path } from "./draft.js";
import type { Field } from "./field.js";
import { OPTIONS, type Property, property } from "./format.js";
import { numberKeywords, stringKeywords } from "./scalars.js";
import { timeKeywords } from "./times.js";

/** Classifications are each organisation's own words, so any other is taken to call for redaction. */
const OPEN_CLASSIFICATIONS = ["", "none", "public", "unclassified", "internal"];
const ANY_VALUE = ["object", "array", "string", "number", "boolean"];

interface Owner {
  readonly path: Path;
  readonly steps: Path;
}

type Keywords = (field: Field, draft: Draft) => Json;

const KEYWORDS: Readonly<Record<NonNullable<Property["logicalType"]>, Keywords>> = {
  string: stringKeywords,
  integer: numberKeywords,
  number: numberKeywords,
  date: timeKeywords,
  timestamp: timeKeywords,
  time: timeKeywords,
  boolean: (field, draft) => ({ type: "boolean", ...draft.read(OPTIONS.none, optionsOf(field)) }),
  object(field, draft) {
    const { required, ...options } = draft.read(OPTIONS.object, optionsOf(field)) ?? {};
    return { ...objectSchema(field, field.property.properties, draft, required ?? []), ...options };
  },
  array(field, draft) {
    const path = [...field.path, "items"];
    const written = field.property.items ? draft.read(property, path) : undefined;
    const items = written && schemaOf({ property: written, path, steps: [...field.steps, 0] }, draft);
    return { type: "array", items, ...draft.read(OPTIONS.array, optionsOf(field)) };
  },
};

const optionsOf = ({ path }: Field): Path => [...path, "logicalTypeOptions"];

export function objectSchema(
  owner: Owner,
  listed: readonly unknown[] | null | undefined,
  draft: Draft,
  alsoRequired: readonly string[] = [],
): Json {
  const properties = new Map<string, Json>();
  const keysByName = new Map<unknown, string>();
  const required = new Set<string>();
  for (const index of (listed ?? []).keys()) {
    const path = [...owner.path, "properties", index];
    const written = draft.read(property, path);
    if (!written) continue;
    const key = written.physicalName || (written.name ?? undefined);
    if (key === undefined) draft.refuse(path, "a property needs a name.");
    else if (properties.has(key)) draft.refuse(path, `another property is named ${quote(key)} too.`);
    else {
      properties.set(key, schemaOf({ property: written, path, steps: [...owner.steps, key] }, draft));
      keysByName.set(written.name, key);
      if (written.required) required.add(key);
    }
  }
  for (const name of alsoRequired) required.add(properties.has(name) ? name : (keysByName.get(name) ?? name));
  return given({
    type: "object",
    required: required.size > 0 ? [...required] : undefined,
    // With no names, `strict` must not take every key for a stray one.
    ...(properties.size > 0
      ? { properties: Object.fromEntries(properties) }
      : { additionalProperties: true }),
  });
}

function schemaOf(field: Field, draft: Draft): Json {
  const { properties, items, required, description, logicalType, logicalTypeOptions } = field.property;
  draft.fields.push(field);
  const at = field.steps.flatMap((step) => (step === 0 ? "items" : ["properties", step]));
  draft.trace(["schema", ...at], optionsOf(field));

  const kind = logicalType ?? (properties?.length ? "object" : items ? "array" : undefined);
  if (properties?.length && kind !== "object")
    draft.refuse([...field.path, "properties"], 'only "logicalType: object" has properties.');
  if (items && kind !== "array")
    draft.refuse([...field.path, "items"], 'only "logicalType: array" has items.');
  if (!kind && Object.keys(logicalTypeOptions ?? {}).length > 0)
    draft.refuse(optionsOf(field), "logicalTypeOptions needs a logicalType.");

  const { type, ...keywords } = kind ? KEYWORDS[kind](field, draft) : { type: undefined };
  const schema = given({
    type: required ? (type ?? ANY_VALUE) : type && [type, "null"],
    ...keywords,
    description,
    pii: isPersonal(field.property) || undefined,
  });
  const concept = customProperty(field.property, "concept");
  if (concept === undefined) return schema;
  draft.trace(["schema", ...at, "concept"], [...field.path, "customProperties"]);
  // Without a type it would leave null to its concept.
  const types = schema.type === undefined && { type: [...ANY_VALUE, "null"] };
  return bound({ ...schema, ...types }, { concept, unit: customProperty(field.property, "unit") });
}

function customProperty(written: Property, name: string): string | undefined {
  const listed = [valueAt(written, ["customProperties"])].flat();
  const value = valueAt(
    listed.find((entry) => valueAt(entry, ["property"]) === name),
    ["value"],
  );
  return typeof value === "string" ? value : undefined;
}

function isPersonal({ classification, tags }: Property): boolean {
  const isOpen = OPEN_CLASSIFICATIONS.includes(classification?.trim().toLowerCase() ?? "");
  return !isOpen || (tags ?? []).some((tag) => tag.toLowerCase() === "pii");
}

import { toEcma } from "../../pattern/dialects.js";
import { jsonEqual } from "../../value/json-value.js";
import type { Losses } from "../losses.js";
import { type Keywords, LISTED, type Model, NAMED, type Schema, SINGLE } from "../model/model.js";
import { type Exporter, headerOf, structureOf } from "./exporter.js";
import { jsonText } from "./json-text.js";

type Json = Record<string, unknown>;

const DIALECT = "https://json-schema.org/draft/2020-12/schema";
/** Weir's own formats, which other validators would not know. */
const FORMAT_NAMES: Readonly<Record<string, string>> = {
  "timestamp-millis": "int64",
  "timestamp-micros": "int64",
};

export const jsonSchema: Exporter = (contract, context) => {
  const { losses } = context;
  const model = structureOf(contract, context, true);
  const $defs = new Map(
    [...model.definitions].map(([name, schema]) => [name, toJson(schema, model, losses)]),
  );
  const body = $defs.get(model.root);
  $defs.delete(model.root);
  const { $comment, title, description, ...root } = typeof body === "object" ? body : ({} as Json);
  const document = {
    $schema: DIALECT,
    $comment: [...headerOf(contract, losses), $comment ?? []].flat().join("\n"),
    title: title ?? contract.name,
    description: description ?? contract.definition.governance.description,
    ...root,
    ...(body === false && { not: {} }),
    ...($defs.size > 0 && { $defs }),
  };
  return `${jsonText(document)}\n`;
};

function toJson(schema: Schema, model: Model, losses: Losses): Json | boolean {
  if (typeof schema === "boolean") return schema;
  // Many validators refuse an empty `enum`.
  if (schema.enum?.length === 0) return false;
  const {
    at,
    notes,
    $ref,
    type,
    enum: listed,
    format,
    required,
    ...rest
  } = withPlainPatterns(schema, losses);
  const values = listed?.filter(
    (value, index) => listed.findIndex((other) => jsonEqual(other, value)) === index,
  );
  const json: Json = {
    title: notes?.title,
    description: notes?.description,
    $comment: notes?.pii ? "Personal data." : undefined,
    $ref: $ref && ($ref === model.root ? "#" : `#/$defs/${$ref}`),
    type: type?.length === 1 ? type[0] : type,
    ...(values?.length === 1 ? { const: values[0] } : { enum: values }),
    format: format && (FORMAT_NAMES[format] ?? format),
    required: required?.length ? required : undefined,
    ...rest,
    default: notes?.default,
    examples: notes?.examples,
    deprecated: notes?.deprecated || undefined,
  };
  const inner = (member: Schema) => toJson(member, model, losses);
  for (const keyword of SINGLE) if (rest[keyword] !== undefined) json[keyword] = inner(rest[keyword]);
  for (const keyword of LISTED) if (rest[keyword]) json[keyword] = rest[keyword].map(inner);
  for (const keyword of NAMED) {
    if (rest[keyword])
      json[keyword] = new Map([...rest[keyword]].map(([key, member]) => [key, inner(member)]));
  }
  return json;
}

/** JSON Schema's patterns are ECMA-262's, and have no flags. */
function withPlainPatterns(schema: Keywords, losses: Losses): Keywords {
  function translate(written: string): string | undefined {
    const { source, flags } = toEcma(written);
    if (flags === "") return source;
    losses.add("a pattern with (?i), (?m) or (?s)", schema.at);
    return undefined;
  }
  const plain = { ...schema };
  if (schema.pattern !== undefined) plain.pattern = translate(schema.pattern);
  if (!schema.patternProperties) return plain;
  const patterns = new Map<string, Schema>();
  for (const [written, member] of schema.patternProperties) {
    const source = translate(written);
    const twin = patterns.get(source ?? "");
    if (source !== undefined) patterns.set(source, twin === undefined ? member : { allOf: [twin, member] });
    // Or else the keys that it matches would be refused.
    else plain.additionalProperties = true;
  }
  return { ...plain, patternProperties: patterns };
}

import { contractFile } from "../../dist/contract/format/contract-file.js";
import { COERCIONS } from "../../dist/enforcer/coercions/index.js";
import { FORMATS } from "../../dist/enforcer/formats/index.js";
import { KEYWORDS } from "../../dist/enforcer/keywords/index.js";
import { VALIDATIONS } from "../../dist/enforcer/validations/index.js";
import { described, mapValues } from "./described.js";

const SUBSCHEMA = { $ref: "#/definitions/schema" };

/** Avro or Protobuf, written out. Its keys are not JSON Schema's. */
const WIRE_SCHEMA = {
  type: "object",
  anyOf: [
    { required: ["avro"] },
    { required: ["protobuf"] },
    { required: ["type", "fields"], properties: { type: { const: "record" } } },
  ],
};

/** Offered, and not demanded: users can add their own, and YAML reads `null` as no word. */
const SUGGESTIONS = {
  type: { examples: ["object", "array", "string", "integer", "number", "boolean", "null"] },
  format: { examples: Object.keys(FORMATS) },
  coercion: { examples: Object.keys(COERCIONS) },
  validations: { properties: mapValues(VALIDATIONS, () => ({})) },
  pii: { type: "boolean" },
  concept: { type: "string" },
  unit: { type: "string" },
};

/** The keywords of every draft. Their values are left to `weir check`, which knows the draft. */
export function schemaKeywords() {
  const byHolding = { schemas: SUBSCHEMA, map: { additionalProperties: SUBSCHEMA } };
  const keywords = KEYWORDS.map(({ name, holds }) => [name, SUGGESTIONS[name] ?? byHolding[holds] ?? {}]);
  return {
    properties: Object.fromEntries(keywords),
    patternProperties: { "^x-": {} },
    additionalProperties: false,
    items: SUBSCHEMA,
  };
}

export function contractSchema() {
  const file = described(contractFile);
  const { description } = file.properties.schema;
  file.properties.schema = {
    description,
    type: ["object", "string", "boolean"],
    if: WIRE_SCHEMA,
    else: SUBSCHEMA,
  };
  // A key with no value counts as left out.
  const properties = mapValues(file.properties, ({ description, default: fallback, ...rest }) => ({
    description,
    default: fallback,
    anyOf: [rest, { type: "null" }],
  }));
  return { ...file, properties, definitions: { schema: schemaKeywords() } };
}

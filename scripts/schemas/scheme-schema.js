import { scheme } from "../../dist/semantic/scheme.js";
import { schemaKeywords } from "./contract-schema.js";
import { described } from "./described.js";

const OWN_KEYS = { "^x-": { description: "A key of your own." } };

export function schemeSchema() {
  const file = described(scheme);
  const { concepts, version } = file.properties;
  const concept = concepts.additionalProperties;
  const { description } = concept.properties.constraints;
  concept.properties.constraints = { description, type: "object", allOf: [{ $ref: "#/definitions/schema" }] };
  // A concept may be only a name, and YAML reads 1.2 as a number.
  concepts.additionalProperties = { ...concept, type: ["object", "null"], patternProperties: OWN_KEYS };
  version.type = ["string", "number"];
  // Editors match patterns without Unicode's classes.
  const portable = JSON.parse(JSON.stringify(file, (key, value) => (key === "pattern" ? undefined : value)));
  return { ...portable, patternProperties: OWN_KEYS, definitions: { schema: schemaKeywords() } };
}

import { everySchema, type Keywords } from "../model/model.js";
import { comment, documentation, holdsBigNumber } from "./code.js";
import { type Exporter, headerOf, structureOf } from "./exporter.js";
import { TypeText } from "./type-text.js";

/** What a type says in full. */
const EXPRESSED = [
  ...["at", "notes", "$ref", "type", "enum", "required", "properties", "prefixItems", "items"],
  ...["allOf", "anyOf", "then", "else"],
];

export const typescript: Exporter = (contract, context) => {
  const model = structureOf(contract, context, false);
  for (const schema of everySchema(model)) {
    for (const what of beyondTypes(schema)) context.losses.add(what, schema.at);
  }
  const types = new TypeText(model);
  const declarations = [...model.definitions].map(([name, schema]) => {
    const fallback = name === model.root ? contract.definition.governance.description : undefined;
    return `${documentation(schema, fallback)}export type ${name} = ${types.of(schema)};`;
  });
  return `${[comment(headerOf(contract, context.losses)), ...declarations].join("\n\n")}\n`;
};

function* beyondTypes(schema: Keywords): Generator<string> {
  if (schema.type?.includes("integer")) yield "that a number is an integer";
  if (holdsBigNumber(schema.enum)) yield "a number that a double cannot hold";
  // A condition that the model added has no place of its own, and is told by the `if` around it.
  if (schema.at === undefined) return;
  for (const keyword of Object.keys(schema)) {
    if (keyword === "oneOf") yield "that only one branch of oneOf may match";
    else if (keyword === "if") yield "conditions (if, then, else, lifecycle states)";
    else if (keyword === "additionalProperties") {
      const isMap = !schema.properties && !schema.required && !schema.patternProperties;
      if (!isMap && schema.additionalProperties !== true) yield keyword;
    } else if (!EXPRESSED.includes(keyword)) yield keyword;
  }
}

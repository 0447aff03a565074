import { CONNECTION_SECTIONS, configFile } from "../../dist/config/config-file.js";
import { deadLetterOptions } from "../../dist/config/route-config.js";
import { TRANSPORTS } from "../../dist/transport/transports.js";
import { described, mapValues } from "./described.js";

const VARIABLE = String.raw`\$\{[^}]+\}`;
const reference = (name) => ({ $ref: `#/definitions/${name}` });

export function configSchema() {
  const file = described(configFile);
  const routes = [file.properties.routes.items, file.properties.pipelines.items.anyOf[1]];
  const sections = [...CONNECTION_SECTIONS.keys()];
  const definitions = {
    ...mapValues(Object.fromEntries(CONNECTION_SECTIONS), (options) => withVariables(described(options))),
    from: address("source"),
    to: address("sink"),
    dlq: address("sink", described(deadLetterOptions).properties),
    variable: { type: "string", pattern: VARIABLE },
  };
  for (const { properties: route } of routes) {
    for (const role of ["from", "to", "dlq"])
      route[role] = { description: route[role].description, allOf: [reference(role)] };
  }
  for (const section of sections) file.properties[section] = reference(section);
  file.properties.connections.additionalProperties = { anyOf: sections.map(reference) };
  return { title: "Weir configuration", ...withVariables(file), definitions };
}

/** In the long form, the address's scheme says which options there are. */
function address(side, more = {}) {
  const able = TRANSPORTS.filter((transport) => transport[side]);
  const text = {
    type: "string",
    pattern: `^(${able.map(({ scheme }) => scheme).join("|")}):|^${VARIABLE}`,
    examples: able.map(({ form }) => form),
  };
  const byScheme = able.map((transport) => {
    const options = described(transport[side].options);
    const connection = transport.connection && { type: "string", description: "A name under `connections`." };
    const properties = { address: {}, ...(connection && { connection }), ...options.properties, ...more };
    return {
      if: { required: ["address"], properties: { address: { pattern: `^${transport.scheme}:` } } },
      then: withVariables({ ...options, properties }),
    };
  });
  return {
    anyOf: [text, { type: "object", required: ["address"], properties: { address: text }, allOf: byScheme }],
  };
}

/** A variable may stand for any one value, and a number for text, as in `default_version: 1`. */
function withVariables(schema) {
  if (typeof schema !== "object") return schema;
  const { description, default: fallback, ...rest } = schema;
  const isText = schema.type === "string" && !schema.enum && !schema.const;
  if (isText && !schema.pattern) return { ...schema, type: ["string", "number"] };
  if (["string", "number", "integer", "boolean"].includes(schema.type)) {
    return { description, default: fallback, anyOf: [rest, reference("variable")] };
  }
  const { oneOf, anyOf = oneOf, properties, items, additionalProperties, ...others } = schema;
  return {
    ...others,
    // With a variable in place of its tag, a value may fit two branches.
    anyOf: anyOf?.map(withVariables),
    properties: properties && mapValues(properties, withVariables),
    items: withVariables(items),
    additionalProperties: withVariables(additionalProperties),
  };
}

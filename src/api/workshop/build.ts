import { stringify } from "yaml";
import type { ContractDefinition } from "../../contract/definition.js";
import { governance as governanceKeys } from "../../contract/format/governance.js";
import { didYouMean } from "../../errors/suggest.js";
import { ExactNumber } from "../../value/exact-number.js";
import { isJsonObject } from "../../value/json-value.js";
import { Refusal } from "../problem.js";
import type { BuildRequest } from "../shapes/contracts.js";

const EXACT = {
  tag: "tag:yaml.org,2002:float",
  default: true,
  identify: (value: unknown) => value instanceof ExactNumber,
  resolve: (text: string) => text,
  stringify: ({ value }: { value: unknown }) => String(value),
};

const yamlOf = (value: object): string =>
  stringify(value, { customTags: [EXACT], aliasDuplicateObjects: false, lineWidth: 0 });

/** One contract's text, from parts that are kept apart. */
export function buildSource(parts: BuildRequest): string {
  const { name, version, schema, coercions = {}, validations = {}, rules, quality, governance = {} } = parts;
  const properties = new Map(Object.entries(isJsonObject(schema.properties) ? schema.properties : {}));
  for (const [keyword, byField] of [
    ["coercion", coercions],
    ["validations", validations],
  ] as const) {
    for (const [field, setting] of Object.entries(byField)) {
      const property = properties.get(field);
      if (!isJsonObject(property)) throw unknown("the schema has no field", field, [...properties.keys()]);
      properties.set(field, { ...property, [keyword]: setting });
    }
  }
  const known: string[] = governanceKeys.keyof().options;
  const stray = Object.keys(governance).find((key) => !known.includes(key));
  if (stray !== undefined) throw unknown("governance has no key", stray, known);
  const merged = { ...schema, ...(properties.size > 0 && { properties }) };
  return yamlOf({ weir: 1, name, version, ...governance, schema: merged, rules, quality });
}

const unknown = (what: string, name: string, known: readonly string[]): Refusal =>
  new Refusal("invalid_input", `${what} ${JSON.stringify(name)}.${didYouMean(name, known)}`);

/** For a contract whose text this process does not have. */
export function restate({ name, version, status, governance, schema, rules }: ContractDefinition): string {
  const note = "# Restated in part: this Weir has the contract, but not its text.\n";
  return note + yamlOf({ name, version, status, ...governance, schema, rules });
}

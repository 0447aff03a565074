import { quote } from "../../../value/text.js";
import type { Keywords, Schema } from "../../model/model.js";
import { block, documentation, key, list } from "../code.js";
import { refine, regExp, type Writer } from "./writer.js";

export function arraySchema(schema: Keywords, { write, call }: Writer): string {
  const { prefixItems = [], items, minItems = 0, maxItems, contains, minContains = 1, maxContains } = schema;
  const first = list(prefixItems.map((item) => write(item)));
  let code = `z.array(${write(items)})`;
  if (prefixItems.length > 0) {
    code =
      minItems >= prefixItems.length && items === false
        ? `z.tuple(${first})`
        : `z.array(z.unknown()).superRefine(${call("eachItem", first, write(items))})`;
  }
  const bound = (method: "min" | "max", size: number): string =>
    code.startsWith("z.tuple") ? `.check(z.${method}Length(${size}))` : `.${method}(${size})`;
  if (minItems > 0) code += bound("min", minItems);
  if (maxItems !== undefined) code += bound("max", maxItems);
  if (schema.uniqueItems) {
    const test = `(items) => new Set(items.map((item) => ${call("canonical", "item")})).size === items.length`;
    code += refine(test, "Expected unique items");
  }
  if (contains !== undefined) {
    const counts = maxContains === undefined ? [minContains] : [minContains, maxContains];
    const wanted = maxContains === undefined ? `at least ${minContains}` : counts.join(" to ");
    code += refine(
      call("containing", write(contains), ...counts.map(String)),
      `Expected ${wanted} matching items`,
    );
  }
  return code;
}

export function objectSchema(schema: Keywords, writer: Writer): string {
  const { write, call } = writer;
  const {
    propertyNames,
    minProperties,
    maxProperties,
    dependentRequired = [],
    dependentSchemas = [],
  } = schema;
  let code = keysAndValues(schema, writer);
  if (propertyNames !== undefined)
    code += `.superRefine(${call("eachKey", write(propertyNames, ["string"]))})`;
  const count = "(value) => Object.keys(value).length";
  if (minProperties)
    code += refine(`${count} >= ${minProperties}`, `Expected at least ${minProperties} keys`);
  if (maxProperties !== undefined) {
    code += refine(`${count} <= ${maxProperties}`, `Expected at most ${maxProperties} keys`);
  }
  for (const [name, needed] of dependentRequired) {
    for (const other of needed) {
      const test = `(value) => !${call("has", "value", quote(name))} || ${call("has", "value", quote(other))}`;
      code += refine(test, `${other} is required with ${name}`);
    }
  }
  for (const [name, dependent] of dependentSchemas) {
    code += `.superRefine(${call("whenKey", quote(name), write(dependent, ["object"]))})`;
  }
  return code;
}

/** zod would find `constructor` in every object, so such a key is checked apart from the shape. */
const isInherited = (name: string): boolean => name in Object.prototype;

function keysAndValues(schema: Keywords, { write, call, losses }: Writer): string {
  const { properties = new Map<string, Schema>(), required = [], additionalProperties = true } = schema;
  const patterns = [...(schema.patternProperties ?? [])];
  const names = [...new Set([...properties.keys(), ...required])];
  if (names.includes("__proto__")) losses.add('the key "__proto__", which zod drops', schema.at);
  const shape = block(
    names
      .filter((name) => !isInherited(name))
      .map((name) => {
        const member = properties.get(name);
        return `${documentation(member)}${key(name)}: ${write(member)}${required.includes(name) ? "" : ".optional()"},`;
      }),
  );

  const shapeSaysAll =
    patterns.length === 0 &&
    !names.some(isInherited) &&
    (additionalProperties === true || names.every((name) => properties.has(name)));
  if (shapeSaysAll) {
    if (additionalProperties === true) return `z.looseObject(${shape})`;
    if (additionalProperties === false) return `z.strictObject(${shape})`;
    return `z.object(${shape}).catchall(${write(additionalProperties)})`;
  }
  const byKey = [
    ...[...properties].map(([name, member]) => [quote(name), write(isInherited(name) ? member : true)]),
    ...patterns.map(([pattern, member]) => [regExp(pattern), write(member)]),
  ];
  const present = required
    .filter((name) => isInherited(name) && name !== "__proto__")
    .map((name) => refine(`(value) => ${call("has", "value", quote(name))}`, `${name} is required`));
  const values = call("eachValue", list(byKey.map(list)), write(additionalProperties));
  return `z.looseObject(${shape}).superRefine(${values})${present.join("")}`;
}

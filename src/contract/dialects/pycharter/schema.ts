import type { Origin } from "../../../document/assembled-document.js";
import type { Document } from "../../../document/document.js";
import { orNull } from "../../../enforcer/schema/or-null.js";
import type { Problem } from "../../../errors/load-error.js";
import { didYouMean } from "../../../errors/suggest.js";
import { isJsonObject } from "../../../value/json-value.js";
import type { PathSegment } from "../../../value/path.js";
import type { FieldRule } from "./field-rules.js";

type Path = readonly PathSegment[];
type Schema = Record<string, unknown>;

const NULLABLE_COERCION = /^coerce_to_nullable_(string|integer|float|boolean|datetime|uuid)$/;

/**
 * One JSON Schema that means what PyCharter makes of a schema and its rules. There, a field that is not
 * required may be null, and a field with a default is never required.
 */
export function mergeSchema(
  root: Schema,
  document: Document,
  rootPath: Path,
  rules: readonly FieldRule[],
): { schema: unknown; origins: Origin[]; warnings: Problem[] } {
  const origins: Origin[] = [];
  const unused = new Set(rules);
  const fields: string[] = [];

  /** `at` is the place in the result, `path` the place in the document, and `field` the name that rules use. */
  function merge(written: unknown, at: Path, path: Path, field: string, optional: boolean): unknown {
    if (!isJsonObject(written)) return written;
    const widen = optional && !takesNull(written);
    const inner = widen ? [...at, ...orNull(written).at] : at;
    origins.push({ at, document, path }, { at: inner, document, path });
    const schema = withNumericBounds(written);
    if (isJsonObject(written.items)) {
      schema.items = merge(written.items, [...inner, "items"], [...path, "items"], `${field}[]`, false);
    }
    if (isJsonObject(written.properties)) mergeProperties(schema, written.properties, inner, path, field);

    // What acts on the field as a whole stays outside a union with null.
    const wrapped = inner.length > at.length;
    const { default: fallback, ...rest } = schema;
    const result = (widen ? orNull(wrapped ? rest : schema).schema : schema) as Schema;
    if (wrapped && fallback !== undefined) result.default = fallback;
    fields.push(field);
    for (const rule of rules) if (targetOf(rule) === field) apply(rule, result, at);
    const nullable = typeof result.coercion === "string" && NULLABLE_COERCION.exec(result.coercion);
    if (nullable) result.coercion = ["coerce_empty_to_null", `coerce_to_${nullable[1]}`];
    return result;
  }

  function mergeProperties(schema: Schema, properties: Schema, at: Path, path: Path, parent: string): void {
    const hasDefault = (name: string): boolean =>
      isJsonObject(properties[name]) && "default" in properties[name];
    if (Array.isArray(schema.required)) schema.required = schema.required.filter((name) => !hasDefault(name));
    const entries = Object.entries(properties).map(([name, child]) => {
      const optional = !(Array.isArray(schema.required) && schema.required.includes(name));
      const step = ["properties", name];
      return [
        name,
        merge(child, [...at, ...step], [...path, ...step], parent ? `${parent}.${name}` : name, optional),
      ];
    });
    schema.properties = Object.fromEntries(entries);
  }

  function apply(rule: FieldRule, schema: Schema, at: Path): void {
    const { keyword, name, value, path } = rule;
    const earlier = schema[keyword];
    schema[keyword] = name === undefined ? value : { ...(isJsonObject(earlier) && earlier), [name]: value };
    origins.push({ at: [...at, keyword, ...(name === undefined ? [] : [name])], document, path });
    unused.delete(rule);
  }

  const schema = merge(root, ["schema"], rootPath, "", false);
  // PyCharter passes over these too, so the contract must still load.
  const warnings = [...unused].map((rule) => {
    const message = `the schema has no field ${JSON.stringify(rule.field)}, so this does nothing.`;
    return document.problemAt(rule.path, message + didYouMean(targetOf(rule), fields), { atKey: true });
  });
  return { schema, origins, warnings };
}

const targetOf = ({ field }: FieldRule): string => field.replace(/^\$\./, "").replaceAll("[*]", "[]");

/** PyCharter loads draft 4's `exclusiveMinimum: true`, which is no longer valid. */
function withNumericBounds(written: Schema): Schema {
  const schema = { ...written };
  for (const [bound, exclusive] of [
    ["minimum", "exclusiveMinimum"],
    ["maximum", "exclusiveMaximum"],
  ] as const) {
    if (schema[exclusive] === false) delete schema[exclusive];
    if (schema[exclusive] !== true || !(bound in schema)) continue;
    schema[exclusive] = schema[bound];
    delete schema[bound];
  }
  return schema;
}

function takesNull({ anyOf, oneOf }: Schema): boolean {
  return [anyOf, oneOf].flat().some((branch) => isJsonObject(branch) && branch.type === "null");
}

import { isJsonObject } from "../../../value/json-value.js";
import type { PathSegment } from "../../../value/path.js";
import { WireSchemaError } from "../../wire-schema.js";
import { PRIMITIVES } from "./model.js";

export const MAX_NESTING = 200;
export const NAMED_KINDS = ["record", "error", "enum", "fixed"];

export interface Definition {
  readonly json: Readonly<Record<string, unknown>>;
  readonly path: readonly PathSegment[];
}

export interface Names {
  /** By full name, the first definition of each. */
  readonly defined: Map<string, Definition>;
  /** For each name that is used, the full names that it may mean. */
  readonly used: (readonly string[])[];
}

export const namespaceOf = (name: string): string => name.slice(0, Math.max(0, name.lastIndexOf(".")));

export function qualified(name: string, namespace: string): string {
  return name.includes(".") || namespace === "" ? name.replace(/^\./, "") : `${namespace}.${name}`;
}

export function fullNameOf(json: Readonly<Record<string, unknown>>, enclosing: string): string {
  return qualified(String(json.name), typeof json.namespace === "string" ? json.namespace : enclosing);
}

/** As in Java, a bare name that its namespace lacks may be that of a type with no namespace. */
export const meaningsOf = (name: string, namespace: string): string[] => [qualified(name, namespace), name];

/** The names that a schema and its references define and use. It passes over what is not a schema. */
export function namesIn(schema: unknown, references: readonly unknown[] = []): Names {
  const names: Names = { defined: new Map(), used: [] };

  function visit(json: unknown, namespace: string, path: readonly PathSegment[]): void {
    if (path.length > MAX_NESTING) throw new WireSchemaError(path, "this schema is nested too deeply.");
    if (typeof json === "string") {
      if (!PRIMITIVES.some((kind) => kind === json)) names.used.push(meaningsOf(json, namespace));
    } else if (Array.isArray(json)) {
      for (const [index, branch] of json.entries()) visit(branch, namespace, [...path, index]);
    } else if (isJsonObject(json) && NAMED_KINDS.some((kind) => kind === json.type)) {
      const name = fullNameOf(json, namespace);
      if (!names.defined.has(name)) names.defined.set(name, { json, path });
      for (const [index, field] of (Array.isArray(json.fields) ? json.fields : []).entries()) {
        visit(field?.type, namespaceOf(name), [...path, "fields", index, "type"]);
      }
    } else if (isJsonObject(json)) {
      const key = json.type === "array" ? "items" : json.type === "map" ? "values" : "type";
      visit(json[key], namespace, [...path, key]);
    }
  }

  visit(schema, "", ["avro"]);
  for (const [index, reference] of references.entries()) visit(reference, "", ["references", index]);
  return names;
}

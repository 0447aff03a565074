import { assembleDocument } from "../document/assembled-document.js";
import type { Document } from "../document/document.js";
import { isNumeric, parseNumber } from "../value/exact-number.js";
import { isJsonObject } from "../value/json-value.js";
import type { PathSegment } from "../value/path.js";

type Path = readonly PathSegment[];

/** Their keys are names that the author chose, not keywords. */
const NAMED_SCHEMAS = [
  "properties",
  "patternProperties",
  "dependentSchemas",
  "$defs",
  "definitions",
  "schemas",
];
const TEXTS = ["title", "description", "pattern", "required", "openapi"];
const INSTANCES = ["enum", "const", "default"];
const DATA = [...INSTANCES, "example", "examples", "validations"];

/**
 * Undoes YAML's guesses in a schema, where the schema itself shows what was meant: `type: [string, null]`,
 * `required: [200]`, `enum: [1.10, true]` for a string, `enum: [01, 02]` for an integer.
 */
export function schemaAsMeant(schema: unknown, document: Document, at: Path): unknown {
  if (document.syntax !== "yaml") return schema;

  const eachItem = (value: unknown, path: Path, read: (item: unknown, path: Path) => unknown): unknown =>
    Array.isArray(value) ? value.map((item, index) => read(item, [...path, index])) : read(value, path);
  const eachEntry = (value: object, read: (key: string, entry: unknown) => unknown): unknown =>
    Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, read(key, entry)]));
  const asText = (value: unknown, path: Path): unknown =>
    isNumeric(value) || typeof value === "boolean" ? (document.textAt(path) ?? value) : value;
  const asType = (value: unknown, path: Path): unknown =>
    value === null && document.textAt(path) ? "null" : value;

  function readKeyword(keyword: string, value: unknown, path: Path, types: readonly unknown[]): unknown {
    if (keyword === "type" && !isJsonObject(value)) return eachItem(value, path, asType);
    // In OpenAPI, `required: true` marks a parameter.
    if (keyword === "required" && !Array.isArray(value)) return value;
    if (TEXTS.includes(keyword)) return eachItem(value, path, asText);
    if (INSTANCES.includes(keyword) && types.length === 1) {
      if (types[0] === "string") return eachItem(value, path, asText);
      if (types[0] === "integer" || types[0] === "number") return eachItem(value, path, asNumber);
    }
    if (DATA.includes(keyword)) return value;
    if (!NAMED_SCHEMAS.includes(keyword) || !isJsonObject(value)) return eachItem(value, path, read);
    return eachEntry(value, (name, child) => read(child, [...path, name]));
  }

  function read(node: unknown, path: Path): unknown {
    if (!isJsonObject(node)) return node;
    const types = [node.type].flat().filter((type) => type !== null && type !== "null");
    return eachEntry(node, (keyword, value) => readKeyword(keyword, value, [...path, keyword], types));
  }

  return read(schema, at);
}

function asNumber(value: unknown): unknown {
  return typeof value === "string" && /^-?0\d+$/.test(value) ? parseNumber(BigInt(value).toString()) : value;
}

/** The same for a whole file that schemas refer to. */
export function documentAsMeant(document: Document): Document {
  return assembleDocument(document, schemaAsMeant(document.value, document, []), []);
}

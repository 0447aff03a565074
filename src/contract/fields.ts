import type { Origin } from "../document/assembled-document.js";
import type { Document } from "../document/document.js";
import { FORMATS, type Format } from "../enforcer/formats/index.js";
import type { Problem } from "../errors/load-error.js";
import { isJsonObject } from "../value/json-value.js";
import { formatPath, type PathSegment } from "../value/path.js";
import { schemaAsMeant } from "./as-meant.js";
import { ANY_KEYS, readFieldType } from "./field-type.js";
import { orNull } from "./or-null.js";

type Path = readonly PathSegment[];

/** A schema, and where each part of it was written. `origins[].at` starts at the schema. */
interface Expansion {
  readonly schema: unknown;
  readonly origins: readonly Origin[];
  readonly optional: boolean;
}

const moved = (origins: readonly Origin[], to: Path): Origin[] =>
  origins.map((origin) => ({ ...origin, at: [...to, ...origin.at] }));

/** Only where no one would mean a nested object: `{ type: string }` alone may well be one. */
const isJsonSchema = ({ type, format, items, properties }: Record<string, unknown>): boolean =>
  (type === "string" && typeof format === "string" && Object.hasOwn(FORMATS, format)) ||
  (type === "array" && items !== undefined) ||
  (type === "object" && isJsonObject(properties));

/** The JSON Schema that the `fields` short form stands for. */
export function expandFields(
  fields: Readonly<Record<string, unknown>>,
  document: Document,
  formats: Readonly<Record<string, Format>>,
): { schema: unknown; origins: Origin[]; problems: Problem[] } {
  const problems: Problem[] = [];
  let embedded = 0;

  function refuse(path: Path, message: string): Expansion {
    problems.push(document.problemAt(path, message));
    return { schema: {}, origins: [], optional: false };
  }

  function expand(node: unknown, path: Path, optionalKey = false): Expansion {
    const { schema, origins, optional } = expandKind(node, path);
    const nullable = optional || optionalKey;
    const widened = nullable ? orNull(schema) : { schema, at: [] };
    const own = { at: [], document, path };
    return { schema: widened.schema, origins: [own, ...moved(origins, widened.at)], optional: nullable };
  }

  function expandKind(node: unknown, path: Path): Expansion {
    if (Array.isArray(node)) return expandList(node, path);
    if (isJsonObject(node) && path.length > 1 && isJsonSchema(node)) {
      return refuse(
        path,
        `${formatPath(path)} is JSON Schema, which here would mean an object with a field "type". Write { $schema: {…} }.`,
      );
    }
    if (isJsonObject(node)) return "$schema" in node ? embed(node, path) : expandObject(node, path);
    const text = node === null && document.textAt(path) ? "null" : node;
    if (typeof text !== "string") {
      const hint = "For JSON Schema keywords, write { $schema: {…} }.";
      return refuse(path, `${formatPath(path)} needs a type, such as string. ${hint}`);
    }
    const type = readFieldType(text, formats);
    return "fault" in type ? refuse(path, type.fault) : { ...type, origins: [] };
  }

  function expandList(list: readonly unknown[], path: Path): Expansion {
    if (list.length > 1) {
      return refuse(
        path,
        'a list holds one type, its item\'s. For either of two types, write "string | integer".',
      );
    }
    if (list.length === 0) return { schema: { type: "array" }, origins: [], optional: false };
    const { schema, origins } = expand(list[0], [...path, 0]);
    return { schema: { type: "array", items: schema }, origins: moved(origins, ["items"]), optional: false };
  }

  function expandObject(mapping: Readonly<Record<string, unknown>>, path: Path): Expansion {
    const properties = new Map<string, unknown>();
    const required: string[] = [];
    const origins: Origin[] = [];
    for (const [key, node] of Object.entries(mapping)) {
      const name = key.replace(/\s*\?$/, "");
      if (properties.has(name)) refuse([...path, key], `the field ${JSON.stringify(name)} is repeated.`);
      const field = expand(node, [...path, key], name !== key);
      properties.set(name, field.schema);
      origins.push(...moved(field.origins, ["properties", name]));
      if (!field.optional) required.push(name);
    }
    const schema = {
      type: "object",
      ...(required.length > 0 && { required }),
      ...(properties.size > 0 ? { properties: Object.fromEntries(properties) } : ANY_KEYS),
    };
    return { schema, origins, optional: false };
  }

  function embed({ $schema, ...others }: Readonly<Record<string, unknown>>, parent: Path): Expansion {
    const path = [...parent, "$schema"];
    const schema = schemaAsMeant($schema, document, path);
    if (Object.keys(others).length > 0 || !isJsonObject(schema)) {
      return refuse(
        path,
        "$schema stands alone here, and holds a JSON Schema: { $schema: { type: string } }.",
      );
    }
    // With an id of its own, `#/$defs/…` starts at the embedded schema, as its author expects.
    const id = ("$defs" in schema || "definitions" in schema) && { $id: `embedded-${++embedded}` };
    return { schema: { ...id, ...schema }, origins: [{ at: [], document, path }], optional: false };
  }

  const { schema, origins } = expand(fields, ["fields"]);
  return { schema, origins: moved(origins, ["schema"]), problems };
}

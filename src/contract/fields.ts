import type { Origin } from "../document/assembled-document.js";
import type { Document } from "../document/document.js";
import { FORMATS, type Format } from "../enforcer/formats/index.js";
import { looksLikeConcept } from "../enforcer/meaning.js";
import { orNull } from "../enforcer/schema/or-null.js";
import type { Problem } from "../errors/load-error.js";
import { didYouMean } from "../errors/suggest.js";
import { isJsonObject } from "../value/json-value.js";
import { formatPath, type PathSegment } from "../value/path.js";
import { schemaAsMeant } from "./as-meant.js";
import { ANY_KEYS, readFieldType } from "./field-type.js";

type Path = readonly PathSegment[];

/** A schema, and where each part of it was written. `origins[].at` starts at the schema. */
interface Expansion {
  readonly schema: unknown;
  readonly origins: readonly Origin[];
  readonly optional: boolean;
}

const moved = (origins: readonly Origin[], to: Path): Origin[] =>
  origins.map((origin) => ({ ...origin, at: [...to, ...origin.at] }));

const BINDING_KEYS = ["concept", "type", "unit"];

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
): { schema: unknown; origins: Origin[]; problems: Problem[]; warnings: Problem[] } {
  const problems: Problem[] = [];
  const warnings: Problem[] = [];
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
    if (isJsonObject(node) && path.length > 1 && isBinding(node, path)) return expandBinding(node, path);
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
    if (!("fault" in type)) return { ...type, origins: [] };
    return refuse(
      path,
      looksLikeConcept(node)
        ? `unknown type "${node}". To bind a concept, write { concept: ${node} }.`
        : type.fault,
    );
  }

  /** `{ concept: string }` is an object with a field named concept, and so is `{ concept: email }`. */
  function isBinding({ concept, ...others }: Readonly<Record<string, unknown>>, path: Path): boolean {
    if (typeof concept !== "string") return false;
    if (looksLikeConcept(concept)) return true;
    if (!Object.keys(others).every((key) => BINDING_KEYS.includes(key))) return false;
    if (Object.hasOwn(formats, concept)) {
      const message = `this is an object with a field "concept" of type ${concept}. To bind a concept, write its full name, as SCHEME.${concept}.`;
      warnings.push(document.problemAt([...path, "concept"], message));
    }
    return "fault" in readFieldType(concept, formats);
  }

  function expandBinding({ type, ...keywords }: Readonly<Record<string, unknown>>, path: Path): Expansion {
    const stray = Object.keys(keywords).find((key) => !BINDING_KEYS.includes(key));
    if (stray !== undefined) {
      const hint = didYouMean(stray, BINDING_KEYS) || " For JSON Schema keywords, write { $schema: {…} }.";
      return refuse(
        [...path, stray],
        `beside "concept" stand only "type" and "unit", not ${JSON.stringify(stray)}.${hint}`,
      );
    }
    const typed =
      type === undefined ? { schema: {}, origins: [], optional: false } : expandKind(type, [...path, "type"]);
    const origins = [
      ...typed.origins,
      ...Object.keys(keywords).map((key) => ({ at: [key], document, path: [...path, key] })),
    ];
    return { schema: { ...(typed.schema as object), ...keywords }, origins, optional: typed.optional };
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
  return { schema, origins: moved(origins, ["schema"]), problems, warnings };
}

import { didYouMean } from "../../../errors/suggest.js";
import { isJsonObject } from "../../../value/json-value.js";
import type { PathSegment } from "../../../value/path.js";
import { type AvroSchema, WireSchemaError } from "../../wire-schema.js";
import { logicalOf } from "./logical-types.js";
import { type AvroField, type AvroType, type Named, PRIMITIVES } from "./model.js";
import {
  type Definition,
  fullNameOf,
  meaningsOf,
  NAMED_KINDS,
  namesIn,
  namespaceOf,
  qualified,
} from "./names.js";

type Path = readonly PathSegment[];
type Json = Readonly<Record<string, unknown>>;

/** Throws a WireSchemaError. `onField` is told where each field was written, and of concepts that cannot bind it. */
export function parseAvro(
  { schema, references }: Pick<AvroSchema, "schema" | "references">,
  onField?: (field: AvroField, path: Path, json: Json, unbound: readonly string[]) => void,
): AvroType {
  const { defined } = namesIn(schema, references);
  const built = new Map<string, AvroType>();
  // Fields are read from a list, so that a long chain of records needs no deep stack.
  const unfinished: (() => void)[] = [];

  function typeOf(json: unknown, namespace: string, path: Path): AvroType {
    // YAML reads an unquoted null as no word at all.
    if (json === null) return { kind: "null" };
    if (typeof json === "string") return typeNamed(json, namespace, path);
    if (Array.isArray(json)) return unionOf(json, namespace, path);
    if (!isJsonObject(json)) refuse(path, "a type is missing here: a name, a list of types or a mapping.");
    const inner = (key: string): AvroType => typeOf(json[key], namespace, [...path, key]);
    if (json.type === "array") return { kind: "array", items: inner("items") };
    if (json.type === "map") return { kind: "map", values: inner("values") };
    if (NAMED_KINDS.some((kind) => kind === json.type)) return definedAt(json, namespace, path);
    const kind = PRIMITIVES.find((primitive) => primitive === json.type);
    return kind ? { kind, logical: logicalOf(json, kind) } : inner("type");
  }

  function typeNamed(word: string, namespace: string, path: Path): AvroType {
    const kind = PRIMITIVES.find((primitive) => primitive === word);
    if (kind) return { kind };
    const name = meaningsOf(word, namespace).find((meaning) => defined.has(meaning));
    if (name !== undefined) return build(name);
    const hint = didYouMean(word, [...PRIMITIVES, ...defined.keys()]);
    return refuse(path, `there is no Avro type ${JSON.stringify(word)}.${hint}`);
  }

  function definedAt(json: Json, namespace: string, path: Path): AvroType {
    if (typeof json.name !== "string" || json.name === "") refuse(path, `this ${json.type} needs a "name".`);
    const name = fullNameOf(json, namespace);
    // Generated schemas repeat a shared type in each file, which is harmless while the copies agree.
    if (JSON.stringify(defined.get(name)?.json) !== JSON.stringify(json)) {
      refuse([...path, "name"], `${name} is defined twice, in different ways.`);
    }
    return build(name);
  }

  function build(name: string): AvroType {
    const type = built.get(name) ?? namedType(name, defined.get(name) as Definition);
    built.set(name, type);
    return type;
  }

  function namedType(name: string, { json, path }: Definition): AvroType {
    const aliases = wordsIn(json.aliases).map((alias) => qualified(alias, namespaceOf(name)));
    const named: Named = { name, aliases, doc: textIn(json.doc) };
    if (json.type === "enum") return enumOf(named, json, path);
    if (json.type === "fixed") return fixedOf(named, json, path);
    const written = json.fields;
    if (!Array.isArray(written)) refuse([...path, "fields"], `${name} needs a list of "fields".`);
    const fields: AvroField[] = [];
    unfinished.push(() => {
      for (const [index, field] of written.entries()) {
        fields.push(fieldOf(field, json, namespaceOf(name), [...path, "fields", index]));
      }
      refuseRepeats(
        fields.map((field) => field.name),
        [...path, "fields"],
      );
    });
    return { kind: "record", ...named, fields };
  }

  /** What describes a field's values, short of a record's fields. People put their marks on these too. */
  function typesIn(json: unknown, namespace: string, ofEveryValue: boolean): Json[] {
    if (Array.isArray(json)) {
      const branches = json.filter((branch) => branch !== null && branch !== "null");
      if (ofEveryValue && branches.length > 1) return [];
      return branches.flatMap((branch) => typesIn(branch, namespace, ofEveryValue));
    }
    if (typeof json === "string") {
      const named = meaningsOf(json, namespace)
        .map((name) => defined.get(name))
        .find(Boolean);
      return named ? [named.json] : [];
    }
    return isJsonObject(json)
      ? [json, ...typesIn(json.items ?? json.values ?? json.type, namespace, ofEveryValue)]
      : [];
  }

  function fieldOf(json: unknown, record: Json, namespace: string, path: Path): AvroField {
    if (!isJsonObject(json) || typeof json.name !== "string") refuse(path, 'a field needs a "name".');
    const marked = [json, ...typesIn(json.type, namespace, false)];
    const bound = [json, ...typesIn(json.type, namespace, true)].find(
      ({ concept }) => typeof concept === "string",
    );
    const unbound = marked.flatMap(({ concept }) =>
      typeof concept === "string" && concept !== bound?.concept ? concept : [],
    );
    const field = {
      name: json.name,
      aliases: wordsIn(json.aliases),
      type: typeOf(json.type, namespace, [...path, "type"]),
      default: json.default,
      doc: textIn(json.doc),
      pii: [record, ...marked].some(isPersonal),
      ...(bound && { concept: bound.concept as string, unit: textIn(bound.unit) }),
    };
    onField?.(field, path, json, unbound);
    return field;
  }

  function unionOf(json: readonly unknown[], namespace: string, path: Path): AvroType {
    const branches = json.map((branch, index) => typeOf(branch, namespace, [...path, index]));
    const nested = branches.findIndex(({ kind }) => kind === "union");
    if (nested >= 0) refuse([...path, nested], "a union cannot hold another union.");
    if (branches.length === 0) refuse(path, "a union needs at least one type.");
    refuseRepeats(
      branches.map((branch) => ("name" in branch ? branch.name : branch.kind)),
      path,
    );
    return { kind: "union", branches };
  }

  const root = typeOf(schema, "", ["avro"]);
  for (const finish of unfinished) finish();
  return root;
}

const isPersonal = (json: Json): boolean =>
  json.pii === true || wordsIn(json["confluent:tags"]).some((tag) => tag.toUpperCase() === "PII");

function enumOf(named: Named, json: Json, path: Path): AvroType {
  const symbols = wordsIn(json.symbols);
  if (!Array.isArray(json.symbols) || symbols.length !== json.symbols.length || symbols.length === 0) {
    refuse([...path, "symbols"], `${named.name} needs a list of "symbols", each of them a string.`);
  }
  refuseRepeats(symbols, [...path, "symbols"]);
  const fallback = symbols.find((symbol) => symbol === json.default);
  return { kind: "enum", ...named, symbols, default: fallback };
}

function fixedOf(named: Named, json: Json, path: Path): AvroType {
  const { size } = json;
  if (typeof size !== "number" || !Number.isInteger(size) || size < 0) {
    refuse([...path, "size"], `${named.name} needs a "size", in whole bytes.`);
  }
  return { kind: "fixed", ...named, size, logical: logicalOf(json, `fixed(${size})`) };
}

function refuseRepeats(names: readonly string[], path: Path): void {
  const seen = new Set<string>();
  for (const [index, name] of names.entries()) {
    if (seen.has(name)) refuse([...path, index], `${JSON.stringify(name)} is given twice.`);
    seen.add(name);
  }
}

function refuse(path: Path, message: string): never {
  throw new WireSchemaError(path, message);
}

const textIn = (json: unknown): string | undefined => (typeof json === "string" ? json : undefined);
const wordsIn = (json: unknown): string[] =>
  Array.isArray(json) ? json.filter((word) => typeof word === "string") : [];

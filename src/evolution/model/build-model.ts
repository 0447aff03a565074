import type { ContractDefinition } from "../../contract/definition.js";
import type { Extensions } from "../../enforcer/index.js";
import { findAmong } from "../../enforcer/meaning.js";
import { reach } from "../../enforcer/schema/graph.js";
import { link } from "../../enforcer/schema/link.js";
import { namedKeys, restOf, tupleOf } from "../../enforcer/schema/members.js";
import type { SchemaNode } from "../../enforcer/schema/node.js";
import { childPath, ROOT_PATH } from "../../value/path.js";
import type { Losses } from "../losses.js";
import { closes, closesAlone, concernedWithKeys } from "./closing.js";
import { absorb } from "./concept-parts.js";
import { Definitions, nameOf } from "./definitions.js";
import { KnownKeys } from "./known-keys.js";
import { conjoin, type Keywords, type Model, merge, type Schema } from "./model.js";
import { ownKeywords } from "./own-keywords.js";
import { tagging } from "./unions.js";

export interface ModelOptions {
  /** Write `strict` out in keywords. */
  readonly strict: boolean;
  readonly extensions: Extensions | undefined;
  readonly losses: Losses;
}

/** Starts from the graph that the enforcer runs, so every draft and reference means here what it does there. */
export function buildModel(definition: ContractDefinition, options: ModelOptions): Model {
  const { schema, uri, draft, schemas, name } = definition;
  const { formats, defaults } = definition.options;
  const settings = { uri, draft, schemas, formats, defaults, extensions: options.extensions };
  // The contract was checked when it was loaded.
  let { root } = link(
    schema,
    { ...settings, findMeaning: findAmong(definition.concepts), unknownKeywords: "annotate" },
    () => [],
  );
  while (root.settings.$ref && root.keywords.length === 1) root = root.settings.$ref;
  return new Builder(root, options).build(name);
}

class Builder {
  readonly #root: SchemaNode;
  readonly #options: ModelOptions;
  readonly #definitions = new Definitions();
  /** Empty unless strict. */
  readonly #concerned: ReadonlySet<SchemaNode>;
  readonly #knownKeys: KnownKeys;
  readonly #countsEvaluatedItems: boolean;

  constructor(root: SchemaNode, options: ModelOptions) {
    this.#root = root;
    this.#options = options;
    this.#concerned = options.strict ? concernedWithKeys(root) : new Set();
    this.#countsEvaluatedItems = reach([root]).some(({ settings }) => settings.unevaluatedItems);
    this.#knownKeys = new KnownKeys({
      definitions: this.#definitions,
      concerned: this.#concerned,
      losses: options.losses,
      open: (node) => this.#reference(node, false),
    });
  }

  build(name: string): Model {
    const { $ref: root } = this.#reference(this.#root, true, name);
    return { root, definitions: this.#definitions.build() };
  }

  #reference(node: SchemaNode, closed: boolean, rootName?: string) {
    const isOpen = !closed && this.#concerned.has(node);
    const wish = rootName ?? `${isOpen ? "open " : ""}${nameOf(node)}`;
    return this.#definitions.reference(`${node.id} ${isOpen}`, wish, (name) =>
      this.#schema(node, closed, rootName === undefined ? name : ROOT_PATH),
    );
  }

  #schema(node: SchemaNode, wantsClosed: boolean, at: string): Schema {
    if (typeof node.location.value === "boolean") return node.location.value;
    const strict = wantsClosed && this.#concerned.has(node);
    const closed = strict && closesAlone(node, this.#concerned);
    const schema = ownKeywords(node, at, this.#options.losses, this.#options.extensions);
    this.#addItems(schema, node, closed, at);
    this.#addKeys(
      schema,
      node,
      closed && closes([node]) && !(node.settings.anyOf ?? node.settings.oneOf),
      at,
    );
    this.#addBranches(schema, node, closed, at);
    if (!strict || closed) return schema;
    const knownKeys = this.#knownKeys.of([node], at);
    // Inside the schema, what it lists would count as evaluated.
    if ("unevaluatedProperties" in schema || "unevaluatedItems" in schema)
      return { allOf: [schema, knownKeys] };
    conjoin(schema, knownKeys);
    return schema;
  }

  #addItems(schema: Keywords, node: SchemaNode, closed: boolean, at: string): void {
    const { unevaluatedItems, contains } = node.settings;
    const [tuple, rest] = [tupleOf(node), restOf(node)];
    const item = `${at === ROOT_PATH ? "" : at}[]`;
    if (tuple.length > 0) {
      schema.prefixItems = tuple.map((member, index) => this.#schema(member, closed, childPath(at, index)));
    }
    if (rest) schema.items = this.#schema(rest, closed, item);
    if (unevaluatedItems) schema.unevaluatedItems = this.#schema(unevaluatedItems, closed, item);
    if (!contains) return;
    schema.contains = this.#schema(contains, false, item);
    if (node.location.dialect.version >= 2020 || !this.#countsEvaluatedItems) return;
    // Before 2020-12 a matching item does not count as evaluated. Nor does anything under `not`.
    const hidden: Keywords = {};
    for (const keyword of ["contains", "minContains", "maxContains"] as const) {
      if (keyword in schema) Reflect.set(hidden, keyword, schema[keyword]);
      delete schema[keyword];
    }
    conjoin(schema, { not: { not: hidden } });
  }

  #addKeys(schema: Keywords, node: SchemaNode, closed: boolean, at: string): void {
    const { properties = [], patternProperties, propertyNames } = node.settings;
    const other = at === ROOT_PATH ? "*" : `${at}.*`;
    const members = new Map<string, Schema>();
    for (const [key, member] of properties)
      members.set(key, this.#schema(member, closed, childPath(at, key)));
    if (patternProperties) {
      schema.patternProperties = new Map(
        patternProperties.map(({ pattern, node }) => [pattern.source, this.#schema(node, closed, other)]),
      );
    }
    for (const keyword of ["additionalProperties", "unevaluatedProperties"] as const) {
      const member = node.settings[keyword];
      if (member) schema[keyword] = this.#schema(member, closed, other);
    }
    if (propertyNames) schema.propertyNames = this.#schema(propertyNames, false, other);
    if (closed && (schema.additionalProperties ?? schema.unevaluatedProperties) === undefined) {
      for (const key of namedKeys(node)) if (!members.has(key)) members.set(key, true);
      schema.additionalProperties = false;
    }
    if (members.size > 0) schema.properties = members;
  }

  #addBranches(schema: Keywords, node: SchemaNode, closed: boolean, at: string): void {
    const { settings } = node;
    for (const target of [settings.$ref, settings.$dynamicRef, settings.$recursiveRef]) {
      if (target) merge(schema, this.#reference(target, closed));
    }
    for (const part of settings.allOf ?? []) {
      const isConcept = part.location.document !== node.location.document;
      (isConcept ? absorb : conjoin)(schema, this.#schema(part, closed, at));
    }
    for (const keyword of ["anyOf", "oneOf"] as const) {
      const branches = settings[keyword];
      if (!branches) continue;
      const tagged = tagging(node, branches);
      schema[keyword] = branches.map((branch) => tagged(branch, this.#schema(branch, closed, at)));
    }
    for (const keyword of ["not", "if", "then", "else"] as const) {
      const branch = settings[keyword];
      if (branch) schema[keyword] = this.#schema(branch, false, at);
    }
    for (const dependents of [settings.dependentSchemas, settings.dependencies?.schemas]) {
      if (!dependents?.size) continue;
      const entries = [...dependents].map(([key, branch]) => [key, this.#schema(branch, false, at)] as const);
      merge(schema, { dependentSchemas: new Map(entries) });
    }
  }
}

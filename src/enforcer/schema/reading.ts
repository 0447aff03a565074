import { didYouMean } from "../../errors/suggest.js";
import { compilePattern, PatternError } from "../../pattern/index.js";
import { isContainer } from "../../value/json-object.js";
import type { PathSegment } from "../../value/path.js";
import { quote } from "../../value/text.js";
import type { Keyword } from "../keywords/keyword.js";
import type { SchemaOptions } from "../options.js";
import type { Dialect } from "./dialect.js";
import type { Linker, Scope } from "./linker.js";
import type { Location } from "./location.js";
import type { Pattern, SchemaNode } from "./node.js";

/** What a keyword can do while it reads its value. Paths start at that value. */
export class Reading {
  /** The schema that the keyword is in, as written. */
  readonly schema: Readonly<Record<string, unknown>>;
  readonly node: SchemaNode;
  readonly options: SchemaOptions;
  readonly dialect: Dialect;
  readonly #keyword: Keyword;
  readonly #scope: Scope;
  readonly #linker: Linker;

  constructor(
    node: SchemaNode,
    keyword: Keyword,
    schema: Record<string, unknown>,
    scope: Scope,
    linker: Linker,
  ) {
    this.schema = schema;
    this.node = node;
    this.options = linker.options;
    this.dialect = node.location.dialect;
    this.#keyword = keyword;
    this.#scope = scope;
    this.#linker = linker;
  }

  get isInRootDocument(): boolean {
    return this.#linker.isInRootDocument(this.node.location);
  }

  get isWrittenForWeir(): boolean {
    return this.#linker.refusesUnknownAt(this.node.location);
  }

  setting(): unknown {
    const { name, holds, read } = this.#keyword;
    const value = this.schema[name];
    if (read) return read(value, this);
    if (holds === "reference") return this.follow(this.resolve(String(value)));
    if (holds === "map") return this.subschemasByName();
    if (holds === "schemas") return Array.isArray(value) ? this.subschemas() : this.subschema();
    return value;
  }

  subschema(key?: PathSegment): SchemaNode | undefined {
    const holder = this.node.location.child(this.#keyword.name);
    return this.follow(key === undefined ? holder : holder?.child(key));
  }

  subschemas(): SchemaNode[] {
    return [...this.subschemasByName().values()];
  }

  subschemasByName(): Map<string, SchemaNode> {
    const value = this.schema[this.#keyword.name];
    const nodes = new Map<string, SchemaNode>();
    for (const name of isContainer(value) ? Object.keys(value) : []) {
      const node = this.subschema(name);
      if (node) nodes.set(name, node);
    }
    return nodes;
  }

  resolve(reference: string, path: readonly PathSegment[] = []): Location | undefined {
    const target = this.#linker.registry.resolve(reference, this.node.location);
    return typeof target === "string"
      ? this.refuse(`cannot resolve ${quote(reference)}: ${target}`, path)
      : target;
  }

  outermost(dynamicAnchor: string): Location | undefined {
    return this.#scope.get(dynamicAnchor);
  }

  follow(location: Location | undefined): SchemaNode | undefined {
    const target = location && this.#linker.nodeAt(location, this.#scope);
    if (target && this.#keyword.applies) this.node.edges.push({ keyword: this.#keyword, target });
    return target;
  }

  pattern(source: string, key?: string): Pattern | undefined {
    const { patterns } = this.#linker;
    if (patterns.has(source)) return patterns.get(source);
    try {
      const compiled = compilePattern(source);
      return patterns.set(source, { source, test: compiled.test.bind(compiled) }).get(source);
    } catch (error) {
      if (!(error instanceof PatternError)) throw error;
      const message = `the pattern ${quote(source)} cannot be used: ${error.message}`;
      return key === undefined ? this.refuse(message) : this.refuse(message, [key], true);
    }
  }

  /** Finds a format, coercion or validation, among the user's own first. */
  lookUp<T>(name: string, builtIn: Readonly<Record<string, T>>, own: Readonly<Record<string, T>> = {}) {
    const table = [own, builtIn].find((candidate) => Object.hasOwn(candidate, name));
    return {
      found: table?.[name],
      guess: table ? "" : didYouMean(name, Object.keys({ ...builtIn, ...own })),
    };
  }

  refuse(message: string, path: readonly PathSegment[] = [], atKey = false): undefined {
    this.#linker.problems.push(this.#problem(message, path, atKey));
  }

  /** Refuses, or only warns where unknown keywords are annotations. */
  unknown(message: string): undefined {
    this.#linker.unknown(this.node.location, this.#problem(message, [], false));
  }

  warn(message: string): undefined {
    this.#linker.warnings.push(this.#problem(message, [], true));
  }

  #problem(message: string, path: readonly PathSegment[], atKey: boolean) {
    return this.node.location.problem(message, [this.#keyword.name, ...path], atKey);
  }
}

import { isContainer, isJsonObject } from "../../value/json-object.js";
import type { PathSegment } from "../../value/path.js";
import { SchemaError, type SchemaProblem } from "../schema-error.js";
import { DIALECTS, type Dialect } from "./dialect.js";
import { documentKey, resolveUri } from "./uri.js";

const MAX_NESTING = 512;

export interface SchemaDocument {
  readonly uri: string;
  /** For the constraints of a concept: which one, in words. */
  readonly askedBy?: string;
  /** The dialect that a `$schema` names, or why there is none. */
  dialectNamed(uri: string): Dialect | string;
}

/** Only in a `schema` do `$id` and `$schema` count: elsewhere they may be a property's name, or data. */
type Role = "schema" | "schemas" | "openapi" | "components" | "data";

/** A place in a document, with the base URI and the dialect that hold there. */
export class Location {
  readonly document: SchemaDocument;
  readonly value: unknown;
  readonly role: Role;
  readonly dialect: Dialect;
  /** Why `$schema` cannot be followed. It is reported only if the place is used. */
  readonly dialectProblem: string | undefined;
  readonly base: string;
  /** The nearest place, this one included, that has a URI of its own. */
  readonly resource: Location;
  readonly #parent: Location | undefined;
  readonly #segment: PathSegment;
  readonly #nesting: number;
  #children: Map<PathSegment, Location> | undefined;

  static rootOf(document: SchemaDocument, value: unknown, dialect: Dialect): Location {
    if (!isJsonObject(value) || !/^3\.\d/.test(String(value.openapi))) {
      return new Location(document, undefined, "", value, "schema", dialect);
    }
    const openapi = /^3(\.0|$)/.test(String(value.openapi)) ? "openapi-3.0" : "openapi-3.1";
    return new Location(document, undefined, "", value, "openapi", DIALECTS[openapi]);
  }

  private constructor(
    document: SchemaDocument,
    parent: Location | undefined,
    segment: PathSegment,
    value: unknown,
    role: Role,
    inherited: Dialect,
  ) {
    this.document = document;
    this.value = value;
    this.role = role;
    this.#parent = parent;
    this.#segment = segment;
    this.#nesting = parent ? parent.#nesting + 1 : 0;

    const declared = this.text(role === "openapi" ? "jsonSchemaDialect" : "$schema");
    const dialect = declared === undefined ? inherited : document.dialectNamed(declared);
    this.dialect = typeof dialect === "string" ? inherited : dialect;
    this.dialectProblem = typeof dialect === "string" ? dialect : undefined;

    const outer = parent?.base ?? documentKey(document.uri);
    const id = this.id;
    this.base = (id !== undefined && resolveUri(id, outer)?.resource) || outer;
    this.resource = parent && this.base === outer ? parent.resource : this;
  }

  get path(): PathSegment[] {
    return this.#parent ? [...this.#parent.path, this.#segment] : [];
  }

  /** Up to draft 7, `$ref` makes every keyword beside it void. */
  get isOnlyReference(): boolean {
    return this.dialect.version <= 7 && isJsonObject(this.value) && typeof this.value.$ref === "string";
  }

  get id(): string | undefined {
    return this.isOnlyReference ? undefined : this.text(this.dialect.version === 4 ? "id" : "$id");
  }

  /** A keyword's value, if this is a schema and the value is text. */
  text(keyword: string): string | undefined {
    if ((this.role !== "schema" && this.role !== "openapi") || !isJsonObject(this.value)) return undefined;
    const value = this.value[keyword];
    return typeof value === "string" ? value : undefined;
  }

  child(key: PathSegment): Location | undefined {
    const { value } = this;
    if (!isContainer(value) || !Object.hasOwn(value, key)) return undefined;
    const segment = Array.isArray(value) ? Number(key) : String(key);
    if (Number.isNaN(segment)) return undefined;
    this.#children ??= new Map();
    const known = this.#children.get(segment);
    if (known) return known;
    if (this.#nesting >= MAX_NESTING) {
      const message = `the schema is nested more than ${MAX_NESTING} deep, or holds itself. Use "$ref"`;
      throw new SchemaError([{ uri: this.document.uri, path: this.path.slice(0, 2), message }]);
    }
    const member: unknown = Reflect.get(value, segment);
    const role = this.#roleOf(String(segment), member);
    const child = new Location(this.document, this, segment, member, role, this.dialect);
    this.#children.set(segment, child);
    return child;
  }

  /** Calls `visit` with each schema at or below this place. */
  eachSchema(visit: (schema: Location) => void): void {
    if (!isContainer(this.value)) return;
    if (this.role === "schema") visit(this);
    for (const [key, member] of Object.entries(this.value)) {
      if (isContainer(member) && this.#roleOf(key, member) !== "data") this.child(key)?.eachSchema(visit);
    }
  }

  problem(message: string, below: readonly PathSegment[] = [], atKey = false): SchemaProblem {
    return { uri: this.document.uri, path: [...this.path, ...below], ...(atKey && { atKey }), message };
  }

  #roleOf(key: string, member: unknown): Role {
    if (this.role === "schemas") return Array.isArray(member) ? "data" : "schema";
    if (this.role === "openapi") return key === "components" ? "components" : "data";
    if (this.role === "components") return key === "schemas" ? "schemas" : "data";
    const holds = this.role === "schema" ? this.dialect.keywords.get(key)?.holds : undefined;
    if (holds === undefined || holds === "reference") return "data";
    return holds === "map" || Array.isArray(member) ? "schemas" : "schema";
  }
}

import type { Numeric } from "../../value/exact-number.js";
import type { JsonType } from "../../value/shape.js";
import type { Coercion } from "../coercions/index.js";
import type { Format } from "../formats/index.js";
import type { Keyword } from "../keywords/keyword.js";
import type { Meaning } from "../meaning.js";
import type { Location } from "./location.js";

export interface Pattern {
  readonly source: string;
  test(text: string): boolean;
}

/** Each keyword's value, once it has been read. */
export interface Settings {
  $ref: SchemaNode;
  $dynamicRef: SchemaNode;
  $recursiveRef: SchemaNode;
  allOf: readonly SchemaNode[];
  anyOf: readonly SchemaNode[];
  oneOf: readonly SchemaNode[];
  not: SchemaNode;
  if: SchemaNode;
  then: SchemaNode;
  else: SchemaNode;
  dependentSchemas: ReadonlyMap<string, SchemaNode>;
  dependencies: { keys: ReadonlyMap<string, readonly string[]>; schemas: ReadonlyMap<string, SchemaNode> };
  properties: ReadonlyMap<string, SchemaNode>;
  patternProperties: readonly { pattern: Pattern; node: SchemaNode }[];
  additionalProperties: SchemaNode;
  unevaluatedProperties: SchemaNode;
  propertyNames: SchemaNode;
  prefixItems: readonly SchemaNode[];
  items: SchemaNode | SchemaNode[];
  additionalItems: SchemaNode;
  unevaluatedItems: SchemaNode;
  contains: SchemaNode;

  type: readonly JsonType[];
  const: { value: unknown };
  enum: readonly unknown[];
  minimum: Numeric;
  maximum: Numeric;
  exclusiveMinimum: Numeric | boolean;
  exclusiveMaximum: Numeric | boolean;
  multipleOf: Numeric;
  minLength: number;
  maxLength: number;
  pattern: Pattern;
  minItems: number;
  maxItems: number;
  minContains: number;
  maxContains: number;
  uniqueItems: boolean;
  minProperties: number;
  maxProperties: number;
  required: ReadonlySet<string>;
  dependentRequired: ReadonlyMap<string, readonly string[]>;
  format: { name: string; asserted: Format | undefined };

  nullable: boolean;
  discriminator: { key: string; mapping: ReadonlyMap<string, SchemaNode>; decides: boolean };

  default: { value: unknown };
  pii: boolean;
  concept: Meaning;
  unit: string;
  deprecated: true;
  sunset: string;
  replaced_by: string;
  error_message: string | ReadonlyMap<string, string>;
  coercion: readonly { name: string; convert: Coercion }[];
  validations: readonly { name: string; expected: string; test(value: unknown): boolean }[];
}

export interface Edge {
  readonly keyword: Keyword;
  readonly target: SchemaNode;
}

/**
 * A schema with its keywords read and its references resolved. One that is reached in two dynamic scopes
 * is two nodes, so nothing after linking knows that references can be dynamic.
 */
export class SchemaNode {
  readonly id: number;
  readonly location: Location;
  readonly settings: Partial<Settings> = {};
  /** The keywords that have a setting, in the order in which they are checked. */
  readonly keywords: Keyword[] = [];
  readonly edges: Edge[] = [];
  /** Of a schema with a `concept`: the types that it allows without it. */
  ownTypes: readonly JsonType[] | undefined;

  constructor(id: number, location: Location) {
    this.id = id;
    this.location = location;
  }

  get rejectsAll(): boolean {
    return this.location.value === false;
  }

  get acceptsAll(): boolean {
    return !this.rejectsAll && this.keywords.every((keyword) => keyword.emit === undefined);
  }
}

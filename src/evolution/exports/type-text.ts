import { isJsonObject } from "../../value/json-value.js";
import type { JsonType } from "../../value/shape.js";
import type { Keywords, Model, Schema } from "../model/model.js";
import { hasAny, spelledOut, type Types, typesLeft, valuesLeft } from "../model/types.js";
import { block, documentation, holdsBigNumber, key, literal } from "./code.js";

const STRUCTURE = [
  "properties",
  "required",
  "additionalProperties",
  "patternProperties",
  "items",
  "prefixItems",
];
/** TypeScript multiplies an intersection of unions out, and gives up at 100,000 members. */
const MAX_MEMBERS = 2000;

/** The members of a union: none for `never`. */
type Union = readonly string[];
const UNKNOWN: Union = ["unknown"];

const text = (union: Union): string => union.join(" | ") || "never";
const grouped = (union: Union): string => (union.length > 1 ? `(${text(union)})` : text(union));
const either = (members: Union): Union => (members.includes("unknown") ? UNKNOWN : [...new Set(members)]);

/** Writes schemas as TypeScript types. Each admits every value that its schema does, and may admit more. */
export class TypeText {
  readonly #model: Model;
  readonly #widths = new Map<Schema, number>();

  constructor(model: Model) {
    this.#model = model;
  }

  of(schema: Schema | undefined): string {
    return text(this.#union(schema));
  }

  #union(schema: Schema | undefined, around?: Types): Union {
    if (typeof schema !== "object") return schema === false ? [] : UNKNOWN;
    const types = typesLeft(schema, around);
    if (schema.enum) return either(valuesLeft(schema.enum, types).map(typeOfValue));

    const parts: Union[] = [];
    let width = 1;
    const add = (members: readonly Schema[], part: () => Union): void => {
      const added = members.reduce((sum, member) => sum + this.#width(member), 0);
      if (width > 1 && width * added > MAX_MEMBERS) return;
      width *= Math.max(added, 1);
      parts.push(part());
    };
    const { $ref, allOf = [], anyOf, oneOf } = schema;
    if ($ref !== undefined) add([{ $ref }], () => [$ref]);
    for (const member of allOf) add([member], () => this.#union(member, types));
    for (const branches of [anyOf, oneOf]) {
      if (branches) add(branches, () => either(branches.flatMap((branch) => this.#union(branch, types))));
    }
    const said = parts.filter((part) => part !== UNKNOWN);
    const isPlainObject = types?.join() === "object" && said.length > 0;
    if (hasAny(schema, STRUCTURE) || (schema.type && !isPlainObject)) {
      said.unshift(either(spelledOut(types).flatMap((type) => this.#ofType(type, schema))));
    }
    if (said.length <= 1) return said[0] ?? UNKNOWN;
    return [said.map(grouped).join(" & ")];
  }

  /** About how many members the schema's union has, at most. */
  #width(schema: Schema | undefined): number {
    if (typeof schema !== "object") return 1;
    const known = this.#widths.get(schema);
    if (known !== undefined) return known;
    const sum = (branches: readonly Schema[] = [true]) =>
      branches.reduce((total, branch) => total + this.#width(branch), 0);
    const own = schema.enum?.length ?? schema.type?.length ?? (hasAny(schema, STRUCTURE) ? 6 : 1);
    const width = [this.#model.definitions.get(schema.$ref ?? ""), ...(schema.allOf ?? [])].reduce(
      (product, part) => product * this.#width(part),
      own * sum(schema.anyOf) * sum(schema.oneOf),
    );
    this.#widths.set(schema, width);
    return width;
  }

  #ofType(type: JsonType, schema: Keywords): string {
    if (type === "object") return this.#object(schema);
    if (type === "array") return this.#array(schema);
    return type === "integer" ? "number" : type;
  }

  #array({ prefixItems = [], items, minItems = 0 }: Keywords): string {
    const union = this.#union(items);
    const rest = `${union.length === 1 && union[0]?.includes(" & ") ? `(${union[0]})` : grouped(union)}[]`;
    if (prefixItems.length === 0) return rest;
    // TypeScript lets a type recur inside an optional item only if the item has a label.
    const first = prefixItems.map(
      (item, index) => `item${index}${index < minItems ? "" : "?"}: ${this.of(item)}`,
    );
    return `[${[...first, ...(items === false ? [] : [`...rest: ${rest}`])].join(", ")}]`;
  }

  #object(schema: Keywords): string {
    const { properties = new Map<string, Schema>(), required = [], additionalProperties } = schema;
    const patterns = [...(schema.patternProperties?.values() ?? [])];
    const names = [...new Set([...properties.keys(), ...required])];
    const members = names.map((name) => {
      const member = properties.get(name);
      return `${documentation(member)}${key(name)}${required.includes(name) ? "" : "?"}: ${this.of(member)};`;
    });
    if (names.length === 0) {
      const others = [...patterns, additionalProperties].flatMap((member) => this.#union(member));
      return `{ [key: string]: ${text(either(others))} }`;
    }
    // An index signature binds the named keys too.
    if (patterns.length > 0 || additionalProperties) members.push("[key: string]: unknown;");
    return block(members);
  }
}

function typeOfValue(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(typeOfValue).join(", ")}]`;
  if (!isJsonObject(value)) return holdsBigNumber(value) ? "number" : literal(value);
  const members = Object.entries(value).map(([name, member]) => `${key(name)}: ${typeOfValue(member)}`);
  return `{ ${members.join("; ") || "[key: string]: never"} }`;
}

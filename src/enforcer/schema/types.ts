import { jsonEqual, jsonTypeOf } from "../../value/json-value.js";
import type { JsonType } from "../../value/shape.js";
import { conjuncts, isAlways } from "./graph.js";
import type { SchemaNode } from "./node.js";

/** Undefined stands for any type. */
export type Types = readonly JsonType[] | undefined;

/** The types that a value must have to pass a schema, through references and branches. */
export function typesOf(node: SchemaNode, known = new Map<SchemaNode, Types>()): Types {
  if (known.has(node)) return known.get(node);
  const { type, anyOf, oneOf } = node.settings;
  const inner = (target: SchemaNode): Types => typesOf(target, known);
  const types = commonTypes([
    node.rejectsAll ? [] : type,
    type ? undefined : ownValues(node)?.map((value) => jsonTypeOf(value) as JsonType),
    ...node.edges.filter(isAlways).map(({ target }) => inner(target)),
    ...[anyOf, oneOf].map((branches) => branches && eitherTypes(branches.map(inner))),
  ]);
  known.set(node, types);
  return types;
}

export function allowsType(types: Types, type: string): boolean {
  return !types || types.some((allowed) => allowed === type || (allowed === "number" && type === "integer"));
}

export function commonTypes(all: readonly Types[]): Types {
  const said = all.filter((types) => types !== undefined);
  if (said.length === 0) return undefined;
  return simplest(said.flat().filter((type) => said.every((types) => allowsType(types, type))));
}

export function eitherTypes(all: readonly Types[]): Types {
  return all.includes(undefined) ? undefined : simplest(all.flatMap((types) => types ?? []));
}

function simplest(types: readonly JsonType[]): JsonType[] {
  return [...new Set(types)].filter((type) => type !== "integer" || !types.includes("number"));
}

function ownValues({ settings }: SchemaNode): readonly unknown[] | undefined {
  return settings.const ? [settings.const.value] : settings.enum;
}

/** The only values that can pass a schema, if `const` or `enum` lists them. */
export function valuesOf(node: SchemaNode): readonly unknown[] | undefined {
  const [first, ...others] = conjuncts(node)
    .map(ownValues)
    .filter((values) => values !== undefined);
  return first?.filter((value) => others.every((values) => values.some((other) => jsonEqual(value, other))));
}

// `strict` knows a key if any schema that applies to the object names it. Where one schema alone applies,
// `additionalProperties: false` says the same. This file tells where that is so.

import { conjuncts, isAlways, leadingTo } from "../../enforcer/schema/graph.js";
import type { SchemaNode } from "../../enforcer/schema/node.js";
import { allowsType, typesOf } from "../../enforcer/schema/types.js";
import { isContainer } from "../../value/json-object.js";
import { areExclusive } from "./unions.js";

const describesKeys = ({ settings, keywords }: SchemaNode): boolean =>
  settings.type?.includes("object") || keywords.some(({ on }) => on === "object");

const valuesOf = ({ settings }: SchemaNode) => (settings.const ? [settings.const.value] : settings.enum);

/** Whether `strict` refuses unknown keys in an object to which all of these apply. */
export const closes = (nodes: readonly SchemaNode[]): boolean =>
  nodes.some(describesKeys) && !nodes.some(valuesOf);

/** The nodes that have a say in which keys are known, at their own level or below it. */
export const concernedWithKeys = (root: SchemaNode): Set<SchemaNode> =>
  leadingTo(root, (node) => describesKeys(node) || (valuesOf(node)?.some(isContainer) ?? false));

/** Whether the node can be closed by itself, leaving each subschema to do the same. */
export function closesAlone(node: SchemaNode, concerned: ReadonlySet<SchemaNode>): boolean {
  const { settings, keywords } = node;
  const judging = keywords.filter(({ emit }) => emit);
  if (node.edges.some(isAlways)) return judging.length === 1 && (settings.allOf?.length ?? 1) === 1;

  const branches = settings.anyOf ?? settings.oneOf;
  if (branches) {
    const closedToo = (branch: SchemaNode) =>
      !allowsType(typesOf(branch), "object") || conjuncts(branch).some(describesKeys);
    return (
      judging.filter(({ name }) => name !== "type").length === 1 &&
      (!describesKeys(node) || branches.every(closedToo)) &&
      areExclusive(node, branches)
    );
  }
  if (node.edges.some(({ keyword }) => keyword.taken)) return false;
  if (settings.contains && settings.unevaluatedItems) return false;

  const patterns = settings.patternProperties ?? [];
  const names = [...(settings.properties?.keys() ?? [])];
  return (
    !patterns.some(({ node: member }) => concerned.has(member)) ||
    (patterns.length === 1 && !names.some((name) => patterns[0]?.pattern.test(name)))
  );
}

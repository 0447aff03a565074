import { type Branch, branchOf } from "../../enforcer/report/branch.js";
import type { SchemaNode } from "../../enforcer/schema/node.js";
import { allowsType } from "../../enforcer/schema/types.js";
import { jsonEqual } from "../../value/json-value.js";
import type { Keywords, Schema } from "./model.js";

/** Makes each branch ask for its own tag, where an OpenAPI discriminator picks the branch that judges. */
export function tagging(owner: SchemaNode, nodes: readonly SchemaNode[]) {
  const key = decidingKey(owner, nodes);
  return (node: SchemaNode, schema: Schema): Schema => {
    const tags = key === undefined ? undefined : branchOf(node, owner).tags.get(key);
    if (key === undefined || tags === undefined) return schema;
    const tag: Keywords = { required: [key], properties: new Map([[key, { enum: tags }]]) };
    const { types } = branchOf(node, owner);
    return { ...(types?.length && { type: types }), allOf: [schema, tag] };
  };
}

function decidingKey(owner: SchemaNode, nodes: readonly SchemaNode[]): string | undefined {
  const { discriminator } = owner.settings;
  if (!discriminator?.decides) return undefined;
  const isNamed = ({ tags, types }: Branch) => tags.has(discriminator.key) || !allowsType(types, "object");
  return nodes.every((node) => isNamed(branchOf(node, owner))) ? discriminator.key : undefined;
}

/** Whether it shows, by type or by tag, that no object or array can pass two of the branches. */
export function areExclusive(owner: SchemaNode, nodes: readonly SchemaNode[]): boolean {
  const deciding = decidingKey(owner, nodes);
  const branches = nodes.map((node) => branchOf(node, owner));
  const differ = (a: Branch, b: Branch): boolean =>
    [...a.tags].some(
      ([key, tags]) =>
        (key === deciding || a.required.has(key) || b.required.has(key)) &&
        b.tags.get(key)?.every((other) => !tags.some((tag) => jsonEqual(tag, other))),
    );
  const objects = branches.filter(({ types }) => allowsType(types, "object"));
  return (
    branches.filter(({ types }) => allowsType(types, "array")).length <= 1 &&
    objects.every((a, index) => objects.slice(index + 1).every((b) => differ(a, b)))
  );
}

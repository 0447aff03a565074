import { isContainer } from "../../value/json-object.js";
import { conjuncts, isInPlace, reach } from "../schema/graph.js";
import { namedKeys } from "../schema/members.js";
import type { SchemaNode } from "../schema/node.js";
import { type Types, typesOf, valuesOf } from "../schema/types.js";

type Tags = Map<string, readonly unknown[]>;

/** What tells one branch of a union from the others. */
export interface Branch {
  readonly node: SchemaNode;
  readonly types: Types;
  readonly values: readonly unknown[] | undefined;
  /** The keys whose values `const`, `enum` or a discriminator lists. */
  readonly tags: ReadonlyMap<string, readonly unknown[]>;
  readonly keys: ReadonlySet<string>;
  readonly required: ReadonlySet<string>;
}

export function branchOf(node: SchemaNode, owner: SchemaNode): Branch {
  const tags = new Map(tagsOf(node, new Map()));
  const { discriminator } = owner.settings;
  if (discriminator) {
    const names = discriminatorValues(node, discriminator.mapping, tags.get(discriminator.key));
    if (names.length > 0) tags.set(discriminator.key, names);
  }
  return {
    node,
    types: typesOf(node),
    values: valuesOf(node),
    tags,
    keys: new Set(reach([node], isInPlace).flatMap(namedKeys)),
    required: new Set(conjuncts(node).flatMap(({ settings }) => [...(settings.required ?? [])])),
  };
}

/** The keys by which branches can be told apart: the discriminator, then those that part the most. */
export function tagKeysOf(branches: readonly Branch[], discriminator: string | undefined): string[] {
  const keys = [...new Set(branches.flatMap(({ tags }) => [...tags.keys()]))].map((key) => {
    const lists = branches.map(({ tags }) => tags.get(key)).filter((list) => list !== undefined);
    const variety = key === discriminator ? Infinity : new Set(lists.map(String)).size;
    return { key, variety, isTag: variety > 1 || lists[0]?.length === 1 };
  });
  return keys
    .filter(({ isTag }) => isTag)
    .sort((a, b) => b.variety - a.variety)
    .map(({ key }) => key);
}

function tagsOf(node: SchemaNode, known: Map<SchemaNode, Tags>): Tags {
  const tags: Tags = known.get(node) ?? new Map();
  if (known.has(node)) return tags;
  known.set(node, tags);
  const narrow = (key: string, values: readonly unknown[] | undefined) => {
    if (!values || values.some(isContainer)) return;
    if (values.length < (tags.get(key)?.length ?? Infinity)) tags.set(key, values);
  };
  for (const { settings } of conjuncts(node)) {
    for (const [key, field] of settings.properties ?? []) narrow(key, valuesOf(field));
    const inner = (settings.oneOf ?? settings.anyOf ?? []).map((branch) => tagsOf(branch, known));
    for (const key of inner[0]?.keys() ?? []) {
      if (inner.every((each) => each.has(key)))
        narrow(key, [...new Set(inner.flatMap((each) => each.get(key)))]);
    }
  }
  return tags;
}

/** By the mapping; else by the branch's own constants; else by the name of the schema that it refers to. */
function discriminatorValues(
  branch: SchemaNode,
  mapping: ReadonlyMap<string, SchemaNode>,
  listed: readonly unknown[] | undefined,
): readonly unknown[] {
  const { $ref } = branch.settings;
  const mapped = [...mapping].filter(([, { location }]) => location === ($ref ?? branch).location);
  if (mapped.length > 0) return mapped.map(([name]) => name);
  const name = $ref?.location.path.at(-1) ?? $ref?.location.base.replace(/^.*\/|\.[^.]*$/g, "");
  // A list that holds the name is the parent's, which every branch inherits.
  if (listed && !listed.includes(name)) return listed;
  return name === undefined ? [] : [name];
}

import type { SchemaNode } from "./node.js";

/** The subschemas that one schema gives to a key's value. */
export function schemasOfKey({ settings }: SchemaNode, key: string): SchemaNode[] {
  const { properties, patternProperties = [], additionalProperties } = settings;
  const named = properties?.get(key);
  const matched = patternProperties.filter(({ pattern }) => pattern.test(key)).map(({ node }) => node);
  if (named) return [named, ...matched];
  return matched.length === 0 && additionalProperties ? [additionalProperties] : matched;
}

/** The keys that one schema names. */
export function namedKeys({ settings }: SchemaNode): string[] {
  const { properties, required = [], dependentRequired = [], dependentSchemas, dependencies } = settings;
  return [
    ...(properties?.keys() ?? []),
    ...required,
    ...[...dependentRequired, ...(dependencies?.keys ?? [])].flat(2),
    ...(dependentSchemas?.keys() ?? []),
    ...(dependencies?.schemas.keys() ?? []),
    ...(settings.discriminator ? [settings.discriminator.key] : []),
  ];
}

/** The schemas of an array's first items, in any draft's spelling. */
export function tupleOf({ settings: { prefixItems, items } }: SchemaNode): readonly SchemaNode[] {
  return prefixItems ?? (Array.isArray(items) ? items : []);
}

/** The schema of the items after those. */
export function restOf({ settings: { items, additionalItems } }: SchemaNode): SchemaNode | undefined {
  return Array.isArray(items) ? additionalItems : items;
}

/** What schemas that apply together give to a key's value. */
export function jointSchemasOfKey(nodes: readonly SchemaNode[], key: string): SchemaNode[] {
  const given = nodes.flatMap((node) => schemasOfKey(node, key));
  return given.length > 0 ? given : nodes.flatMap(({ settings }) => settings.unevaluatedProperties ?? []);
}

/** What schemas that apply together give to an item. */
export function jointSchemasOfItem(nodes: readonly SchemaNode[], index: number): SchemaNode[] {
  const given = nodes.flatMap((node) => tupleOf(node)[index] ?? restOf(node) ?? []);
  return given.length > 0 ? given : nodes.flatMap(({ settings }) => settings.unevaluatedItems ?? []);
}

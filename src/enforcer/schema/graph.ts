import type { Edge, SchemaNode } from "./node.js";

export const isAlways = ({ keyword }: Edge): boolean => keyword.applies === "always";
export const isInPlace = (edge: Edge): boolean => isAlways(edge) || edge.keyword.applies === "sometimes";
/** What `not` and `if` say of a value is a question, and describes nothing. */
export const describes = (edge: Edge): boolean =>
  isInPlace(edge) && !["not", "if"].includes(edge.keyword.name);

/** The nodes themselves, and all that they lead to along the chosen edges. */
export function reach(
  start: Iterable<SchemaNode>,
  follows: (edge: Edge, from: SchemaNode) => boolean = () => true,
): SchemaNode[] {
  const reached = new Set(start);
  for (const node of reached) {
    for (const edge of node.edges) if (follows(edge, node)) reached.add(edge.target);
  }
  return [...reached];
}

/** The node, and those that apply to the same value whatever it is. */
export const conjuncts = (node: SchemaNode): SchemaNode[] => reach([node], isAlways);

/** The nodes under `root` that are wanted, or lead to one that is. */
export function leadingTo(root: SchemaNode, wanted: (node: SchemaNode) => boolean): Set<SchemaNode> {
  const nodes = reach([root]);
  const leading = new Set(nodes.filter(wanted));
  if (leading.size === 0) return leading;
  const parents = new Map(nodes.map((node): [SchemaNode, SchemaNode[]] => [node, []]));
  for (const node of nodes) for (const { target } of node.edges) parents.get(target)?.push(node);
  for (const node of leading) for (const parent of parents.get(node) ?? []) leading.add(parent);
  return leading;
}

/** Equal for equal lists of nodes. */
export function keyOf(nodes: readonly SchemaNode[]): string {
  let key = "";
  for (const { id } of nodes) key += `${id},`;
  return key;
}

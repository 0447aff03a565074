import type { SchemaProblem } from "../schema-error.js";
import { isRewritable, rewrites } from "../walk/rewrite.js";
import { isInPlace, leadingTo, reach } from "./graph.js";
import type { SchemaNode } from "./node.js";

/** Each link is a call, for every level of a message. */
const MAX_CHAIN = 500;

/** The problems that no single schema shows. */
export function checkGraph(root: SchemaNode, nodes: readonly SchemaNode[]): SchemaProblem[] {
  const endless = endlessChain(nodes);
  return endless ? [endless] : conditionalRewrites(root);
}

/** References that come round without stepping into the value would never reach a verdict. */
function endlessChain(nodes: readonly SchemaNode[]): SchemaProblem | undefined {
  const lengths = new Map<SchemaNode, number>();
  const open = new Set<SchemaNode>();

  function visit(node: SchemaNode): SchemaProblem | undefined {
    if (lengths.has(node)) return undefined;
    open.add(node);
    let length = 0;
    for (const { keyword, target } of node.edges.filter(isInPlace)) {
      const refusal = (cause: string) => node.location.problem(`"${keyword.name}" ${cause}`, [keyword.name]);
      if (open.has(target))
        return refusal("leads back to itself without stepping into a property or an item");
      const problem = open.size > MAX_CHAIN ? undefined : visit(target);
      if (problem) return problem;
      length = Math.max(length, 1 + (lengths.get(target) ?? MAX_CHAIN));
      if (length > MAX_CHAIN) return refusal(`is in a chain of more than ${MAX_CHAIN} schemas for one value`);
    }
    open.delete(node);
    lengths.set(node, length);
    return undefined;
  }

  for (const node of nodes) {
    const problem = visit(node);
    if (problem) return problem;
  }
  return undefined;
}

/** Which branch applies depends on the value, so a branch cannot also decide what the value is. */
function conditionalRewrites(root: SchemaNode): SchemaProblem[] {
  const leading = leadingTo(root, rewrites);
  if (leading.size === 0) return [];
  return reach([root], isRewritable).flatMap((node) =>
    node.edges
      .filter((edge) => leading.has(edge.target) && !isRewritable(edge, node))
      .flatMap(({ keyword, target }) =>
        reach([target])
          .filter(rewrites)
          .map(({ settings, location }) => {
            const name = settings.coercion ? "coercion" : "default";
            const cause = `a ${name} cannot be applied under "${keyword.name}", which depends on the value`;
            return location.problem(`${cause}. Move it outside`, [name], true);
          }),
      ),
  );
}

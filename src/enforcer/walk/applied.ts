import type { Program } from "../emit/program.js";
import { isAlways } from "../schema/graph.js";
import type { SchemaNode } from "../schema/node.js";

/** The schemas that describe a value: those given, and the branches under them that it takes. */
export function appliedTo(start: readonly SchemaNode[], value: unknown, depth: number, program: Program) {
  const applied = new Set(start);
  for (const node of applied) {
    for (const edge of node.edges) if (isAlways(edge)) applied.add(edge.target);
    for (const { name, taken } of node.keywords) {
      if (!taken) continue;
      for (const branch of taken(Reflect.get(node.settings, name), { node, value, depth, program })) {
        applied.add(branch);
      }
    }
  }
  return [...applied];
}

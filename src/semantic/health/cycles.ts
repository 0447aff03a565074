import type { ConceptGraph, ConceptNode } from "../graph.js";
import { error, type HealthFinding } from "./finding.js";
import type { Hierarchy } from "./hierarchy.js";

const LONGEST_SHOWN = 8;

/** One for each knot of concepts, however many cycles it holds. */
export function cycles(graph: ConceptGraph, { groups }: Hierarchy): HealthFinding[] {
  const knots = groups.flatMap((group) => {
    const cycle = shortestCycle(group);
    if (!cycle) return [];
    const [first] = group as [ConceptNode];
    const message = `${first.id} is broader than itself: ${shown(cycle)}. Remove one of these relations.`;
    return error("cycle", first.id, first.problemAt(["broader"], message));
  });
  return [...knots, ...successorCycles(graph)];
}

/** Through the group's first concept. */
function shortestCycle(group: readonly ConceptNode[]): string[] | undefined {
  const [{ id: start }] = group as [ConceptNode];
  const members = new Map(group.map((node) => [node.id, node]));
  const cameFrom = new Map<string, string | undefined>([[start, undefined]]);
  for (const id of cameFrom.keys()) {
    const broader = members.get(id)?.relations.broader ?? new Set<string>();
    if (broader.has(start)) {
      const cycle: string[] = [];
      for (let step: string | undefined = id; step !== undefined; step = cameFrom.get(step)) cycle.push(step);
      return cycle.reverse();
    }
    for (const next of broader) if (members.has(next) && !cameFrom.has(next)) cameFrom.set(next, id);
  }
  return undefined;
}

function successorCycles({ concepts }: ConceptGraph): HealthFinding[] {
  const seen = new Set<string>();
  return [...concepts.values()].flatMap((start) => {
    const way: string[] = [];
    let node: ConceptNode | undefined = start;
    for (; node && !seen.has(node.id); node = concepts.get(node.successor ?? "")) {
      seen.add(node.id);
      way.push(node.id);
    }
    if (!node || !way.includes(node.id)) return [];
    const message = `${node.id} is replaced by itself: ${shown(way.slice(way.indexOf(node.id)))}.`;
    return error("cycle", node.id, node.problemAt(["replaced_by"], message));
  });
}

function shown(cycle: readonly string[]): string {
  const rest = cycle.length - LONGEST_SHOWN;
  const steps = rest > 1 ? [...cycle.slice(0, LONGEST_SHOWN), `${rest} more`] : cycle;
  return [...steps, cycle[0]].join(" → ");
}

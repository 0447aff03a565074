import type { ConceptGraph, ConceptNode } from "../graph.js";

/**
 * The concepts in groups that are all broader than each other: one concept each, but for a cycle.
 * A group comes after every group that is broader than it. Nothing here recurses, so any depth will do.
 */
export class Hierarchy {
  readonly groups: readonly (readonly ConceptNode[])[];
  readonly #groupOf = new Map<string, number>();
  readonly #parents: readonly (readonly number[])[];

  constructor(graph: ConceptGraph) {
    const groups: ConceptNode[][] = [];
    // Kosaraju's algorithm.
    for (const start of finishingOrder(graph).reverse()) {
      if (this.#groupOf.has(start.id)) continue;
      const group = [start];
      this.#groupOf.set(start.id, groups.length);
      for (const { relations } of group) {
        for (const id of relations.broader) {
          if (this.#groupOf.has(id)) continue;
          this.#groupOf.set(id, groups.length);
          group.push(graph.concepts.get(id) as ConceptNode);
        }
      }
      groups.push(group);
    }
    this.groups = groups;
    this.#parents = groups.map((group) =>
      group.flatMap(({ relations }) => [...relations.broader].map((id) => this.#indexOf(id))),
    );
  }

  /** Those pairs whose second is broader than the first, at any remove. One pass answers for 32. */
  descending<Pair extends readonly [string, string]>(pairs: readonly Pair[]): Pair[] {
    const found: Pair[] = [];
    const above = new Int32Array(this.groups.length);
    for (let from = 0; from < pairs.length; from += 32) {
      const batch = pairs.slice(from, from + 32);
      above.fill(0);
      const mark = (group: number, bits: number): void => {
        above[group] = (above[group] ?? 0) | bits;
      };
      for (const [bit, [, upper]] of batch.entries()) mark(this.#indexOf(upper), 1 << bit);
      for (let group = 0; group < above.length; group++) {
        for (const parent of this.#parents[group] ?? []) mark(group, above[parent] ?? 0);
      }
      found.push(...batch.filter(([lower], bit) => (above[this.#indexOf(lower)] ?? 0) & (1 << bit)));
    }
    return found;
  }

  #indexOf(id: string): number {
    return this.#groupOf.get(id) as number;
  }
}

/** Depth first along `narrower`. */
function finishingOrder({ concepts }: ConceptGraph): ConceptNode[] {
  const order: ConceptNode[] = [];
  const seen = new Set<string>();
  const open: [ConceptNode, Iterator<string, undefined>][] = [];
  const enter = (id: string): void => {
    const node = concepts.get(id);
    if (!node || seen.has(id)) return;
    seen.add(id);
    open.push([node, node.relations.narrower.values()]);
  };
  for (const id of concepts.keys()) {
    enter(id);
    for (let top = open.at(-1); top; top = open.at(-1)) {
      const next = top[1].next().value;
      if (next !== undefined) enter(next);
      else order.push((open.pop() ?? top)[0]);
    }
  }
  return order;
}

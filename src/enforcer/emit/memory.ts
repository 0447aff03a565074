import { firstDuplicate } from "../../value/json-value.js";
import { leadingTo } from "../schema/graph.js";
import type { SchemaNode } from "../schema/node.js";

export type Test = (value: unknown, depth: number) => boolean;

/** Ordinary messages stay below this many visits to forks, and never pay for a table. */
export const FREE_VISITS = 2000;
const LONG_LIST = 1000;

/** What is known of the message in hand. Without the verdicts of forks, nested unions take exponential time. */
export class Memory {
  visits = 0;
  #verdicts: Map<Test, Map<unknown, boolean>> | undefined;
  #duplicates: Map<unknown[], [number, number] | undefined> | undefined;

  recall(test: Test, value: unknown, depth: number): boolean {
    this.#verdicts ??= new Map();
    const verdicts = this.#verdicts.get(test) ?? new Map<unknown, boolean>();
    this.#verdicts.set(test, verdicts);
    const verdict = verdicts.get(value) ?? test(value, depth);
    verdicts.set(value, verdict);
    return verdict;
  }

  /** An explanation tests each level above a fault again, and searching a long list once is enough. */
  firstDuplicate(items: unknown[]): [number, number] | undefined {
    if (items.length < LONG_LIST) return firstDuplicate(items);
    this.#duplicates ??= new Map();
    if (!this.#duplicates.has(items)) this.#duplicates.set(items, firstDuplicate(items));
    return this.#duplicates.get(items);
  }

  clear(): void {
    this.#duplicates = undefined;
    this.visits = 0;
    this.#verdicts = undefined;
  }
}

/** A fork can send one value down two references. Without references a schema is a tree, and cannot. */
export function forksUnder(root: SchemaNode): Set<SchemaNode> {
  const referring = leadingTo(root, ({ edges }) =>
    edges.some(({ keyword }) => keyword.holds === "reference"),
  );
  const isFork = ({ edges, settings }: SchemaNode): boolean => {
    const routes = edges.filter(
      ({ keyword, target }) => keyword.holds === "reference" || referring.has(target),
    );
    // Each key and each item is given to only one of these.
    const shared = routes.filter(
      ({ keyword }) => keyword.applies !== "members" || keyword.name === "patternProperties",
    );
    const asksAgain = settings.unevaluatedProperties ?? settings.unevaluatedItems;
    return shared.length + Number(routes.length > shared.length) + Number(asksAgain !== undefined) > 1;
  };
  return new Set([...referring].filter(isFork));
}

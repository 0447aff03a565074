import { Cursor } from "../frame.js";
import { type Place, pathOf } from "../place.js";
import { RuleError } from "../rule-error.js";
import { AGGREGATES } from "./aggregates.js";
import { locate, type Reach, reachIn } from "./fields.js";
import { type Call, type Node, OUTSIDE } from "./syntax.js";

/** The arrays that one aggregate goes through. */
export class Scope {
  readonly outer: Scope | undefined;
  readonly cursors = new Map<string, Cursor>();
  /** It reads an item of an aggregate around it, so its result differs from item to item. */
  correlated = false;

  constructor(outer: Scope | undefined) {
    this.outer = outer;
  }

  has(path: string): boolean {
    return this.cursors.has(path) || (this.outer?.has(path) ?? false);
  }

  use(path: string): Cursor | undefined {
    const own = this.cursors.get(path);
    if (own !== undefined) return own;
    this.correlated = true;
    return this.outer?.use(path);
  }
}

/** The arrays that one field's path goes through, outermost first. */
type Chain = readonly Place[];

/**
 * The arrays that an aggregate must go through: those that its fields name and no aggregate around it has taken.
 * If none is left it takes the innermost anew, as in `EVERY(items.price <= AVG(items.price) * 2)`.
 */
export function arraysOf(aggregate: Call, root: Place, outer: Scope | undefined): Chain {
  const isFree = (array: Place): boolean => !outer?.has(pathOf(array.steps));
  const chains = chainsOf(aggregate, root);
  const free = chains.map((chain) => chain.filter(isFree));
  const longest = longestOf(free);
  const stray = free
    .flat()
    .find((array) => !longest.some((other) => pathOf(other.steps) === pathOf(array.steps)));
  if (stray !== undefined) {
    const names = [...longest.slice(-1), stray].map(({ steps }) => pathOf(steps)).join(" and ");
    throw new RuleError(
      `${aggregate.name} goes through one array, but this one names ${names}`,
      aggregate.at,
    );
  }
  const arrays = longest.length > 0 ? longest : longestOf(chains).slice(-1);
  if (arrays.length > 0) return arrays;
  throw new RuleError(`${aggregate.name} needs a field that the schema declares as an array`, aggregate.at);
}

function longestOf(chains: readonly Chain[]): Chain {
  return chains.reduce<Chain>((longest, chain) => (chain.length > longest.length ? chain : longest), []);
}

function chainsOf(aggregate: Call, root: Place): Chain[] {
  const own: Chain[] = [];
  const inner: Call[] = [];
  const visit = (node: Node, reach: Reach): void => {
    if (node.kind === "field") {
      const chain: Place[] = [];
      const cross = (array: Place): Cursor => {
        chain.push(array);
        return new Cursor();
      };
      locate(node, root, cross, reach);
      if (chain.length > 0) own.push(chain);
    } else if (node.kind === "call" && node.name in AGGREGATES) {
      inner.push(node);
      for (const outside of outsideOf(node)) visit(outside, "items");
    } else if (node.kind === "call" && node.name !== OUTSIDE) {
      for (const arg of node.args) visit(arg, reachIn(node.name));
    }
  };
  for (const arg of aggregate.args) visit(arg, "items");
  // In `MAX(SUM(orders.items.price))`, SUM takes the items and leaves the orders.
  return own.length > 0 ? own : inner.map((node) => longestOf(chainsOf(node, root)).slice(0, -1));
}

function outsideOf({ args: [comparison] }: Call): readonly Node[] {
  const left = comparison?.kind === "call" ? comparison.args[0] : undefined;
  return left?.kind === "call" && left.name === OUTSIDE ? left.args : [];
}

import { reshapes } from "../../route/policy.js";
import { type EndpointGroup, endpoint } from "../endpoint.js";
import type { RouteView } from "../route-board.js";
import { lineage as answer, type Lineage, lineageQuery } from "../shapes/contracts.js";
import type { Shelved } from "../shelf.js";

type Node = Lineage["nodes"][number];

/** Producers, then the contract, then each route with its addresses, then consumers. */
function graphOf(contracts: readonly Shelved[], routes: readonly RouteView[]): Lineage {
  const nodes = new Map<string, Node>();
  const edges = new Map<string, Lineage["edges"][number]>();
  function node(kind: Node["kind"], label: string): string {
    const id = `${kind}:${label}`;
    nodes.set(id, { id, kind, label });
    return id;
  }
  function join(froms: readonly string[], tos: readonly string[], label?: string): void {
    for (const from of froms)
      for (const to of tos) edges.set(JSON.stringify([from, to]), { from, to, label });
  }

  for (const { name, governance } of contracts) {
    const {
      producers = [],
      consumers = [],
      lineage: { sources = [], jobs = [], destinations = [] } = {},
    } = governance;
    const contract = [node("contract", name)];
    const others = sources.filter((source) => !producers.some((each) => each.name === source));
    const makers = [...others.map((each) => node("source", each)), ...jobs.map((each) => node("job", each))];
    join([...producers.map((each) => node("producer", each.name)), ...makers], contract);

    const judging = routes.filter((view) => view.contracts.some((each) => each.name === name));
    const outlets = judging.flatMap(({ route, contracts: judges, config: { wiring, policy } }) => {
      const own = [node("route", route.name)];
      const [from = [], to = [], dlq = []] = [wiring.from, wiring.to, wiring.dlq].map((end) =>
        end ? [node("address", end.endpoint.address)] : [],
      );
      const sides = judges.filter((each) => each.name === name);
      const isOutput = sides.some(({ output }) => output);
      if (sides.some(({ output }) => !output)) join(contract, from);
      if (isOutput) join(contract, to, "output contract");
      join(from, own);
      join(own, to);
      join(own, dlq, "dead letters");
      // What transforms make of a record is no longer what the first contract promises its consumers.
      return isOutput || !reshapes(policy) ? to : from;
    });
    const ends = outlets.length > 0 ? outlets : contract;
    for (const { name, fields } of consumers) join(ends, [node("consumer", name)], fields?.join(", "));
    join(
      ends,
      destinations.map((each) => node("destination", each)),
    );
  }
  return { nodes: [...nodes.values()], edges: [...edges.values()] };
}

const get = endpoint({
  id: "getLineage",
  method: "GET",
  path: "/lineage",
  summary: "The way from producers, through this process's routes, to consumers",
  role: "read",
  query: lineageQuery,
  answer,
  refusals: ["not_found"],
  async handle({ query: { contract }, caller }, { shelf, routes }) {
    const contracts =
      contract === undefined ? await shelf.all(caller) : [await shelf.named(contract, caller)];
    return graphOf(contracts, routes.all(caller));
  },
});

export const lineage: EndpointGroup = { name: "lineage", endpoints: [get] };

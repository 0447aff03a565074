import type { Transport } from "../transport/transport.js";
import type { Checker } from "./checker.js";
import type { RouteConfig } from "./route-config.js";

type Outlet = RouteConfig["sinks"][number];

const sameSystem = (a: Transport, b: Transport): boolean =>
  (a.connection?.section ?? a.scheme) === (b.connection?.section ?? b.scheme);

function reads({ from }: RouteConfig, { transport, endpoint }: Outlet, folder: string): boolean {
  return (
    sameSystem(from.transport, transport) && (transport.feeds?.(endpoint, from.endpoint, folder) ?? false)
  );
}

/** The routes whose output a route reads. */
export function feedersOf(route: RouteConfig, routes: readonly RouteConfig[]): RouteConfig[] {
  return routes.filter(({ sinks }) => sinks.some((sink) => reads(route, sink, route.wiring.context.folder)));
}

/** Refuses routes that would read what they wrote, directly or through other routes. */
export function refuseCycles(routes: readonly RouteConfig[], folder: string, checker: Checker): void {
  const readersOf = (sink: Outlet): RouteConfig[] => routes.filter((route) => reads(route, sink, folder));

  /** The routes that lead from a sink to `goal`, which comes last. */
  function wayTo(goal: RouteConfig, sink: Outlet, seen: Set<RouteConfig>): RouteConfig[] | undefined {
    for (const reader of readersOf(sink)) {
      if (reader === goal) return [goal];
      if (seen.has(reader)) continue;
      seen.add(reader);
      for (const next of reader.sinks) {
        const rest = wayTo(goal, next, seen);
        if (rest) return [reader, ...rest];
      }
    }
    return undefined;
  }

  for (const route of routes) {
    for (const sink of route.sinks) {
      const between = wayTo(route, sink, new Set())?.slice(0, -1);
      if (between === undefined) continue;
      const through =
        between.length === 0 ? "" : `, through ${between.map(({ name }) => name).join(" and ")}`;
      const message = `${sink.endpoint.address} leads back to this route's own source${through}, so messages would go round for ever.`;
      checker.report([...route.at, sink.role], message);
    }
  }
}

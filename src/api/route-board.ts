import type { RouteConfig } from "../config/route-config.js";
import { rangesOf } from "../config/subjects.js";
import { didYouMean } from "../errors/suggest.js";
import type { Blockage } from "../route/blockages.js";
import { describePlace } from "../transport/place.js";
import { type Caller, mayUse } from "./caller.js";
import type { Host, Steered } from "./host.js";
import { Refusal } from "./problem.js";
import type { WatchedQuality } from "./shapes/quality.js";
import type { RouteReport } from "./shapes/routes.js";
import { limitsAmong } from "./thresholds.js";

export interface RouteView extends Steered {
  readonly config: RouteConfig;
  readonly contracts: RouteReport["contracts"];
  /** The team that owns every one of its contracts, if one does. Its dead letters may be of any of them. */
  readonly team: string | undefined;
}

/** The process's routes, as a caller may see them. */
export class RouteBoard {
  readonly #host: Host;

  constructor(host: Host) {
    this.#host = host;
  }

  all(caller: Caller): RouteView[] {
    const { config, catalog } = this.#host.current();
    const views = this.#host.routes.map((steered, index): RouteView => {
      const routeConfig = config.routes[index] as RouteConfig;
      const { policy } = routeConfig;
      const contracts = rangesOf({ ...policy, shadows: [] }).map((wanted) => {
        const { name, range } = wanted;
        const output = wanted === policy.outputContract;
        const watch = steered.route.watches.find(
          ({ plan }) => plan.leading.name === name && plan.isOutput === output,
        );
        const team = catalog.versionsOf(name)[0]?.team ?? null;
        return { name, range, team, version: watch?.plan.leading.version ?? null, ...(output && { output }) };
      });
      const [team, ...others] = new Set(contracts.map((contract) => contract.team));
      return {
        ...steered,
        config: routeConfig,
        contracts,
        team: others.length === 0 ? (team ?? undefined) : undefined,
      };
    });
    return views.filter(({ team }) => mayUse(caller, team));
  }

  named(name: string, caller: Caller): RouteView {
    const all = this.all(caller);
    const found = all.find(({ route }) => route.name === name);
    if (found) return found;
    const hint = didYouMean(
      name,
      all.map(({ route }) => route.name),
    );
    throw new Refusal("not_found", `there is no route named "${name}".${hint}`);
  }
}

export function reportOf(view: RouteView): RouteReport {
  const { route, totals, contracts, config } = view;
  const { from, to, dlq } = config.wiring;
  return {
    ...{ name: route.name, ...route.status, mode: route.mode, contracts, messages: totals },
    ...{ from: from.endpoint.address, to: to?.endpoint.address ?? null, dlq: dlq?.endpoint.address ?? null },
    blocked: route.blockages.map(reportBlockage),
    quality: qualityOf(view),
  };
}

export function qualityOf({ route }: RouteView): WatchedQuality[] {
  return route.watches.map((watch) => {
    const { leading, settings, thresholds, isOutput } = watch.plan;
    return {
      ...{ contract: leading.name, version: leading.version, draining: watch.breaker.draining },
      ...{ windowSeconds: settings.window / 1000, thresholds: limitsAmong(thresholds) },
      ...(isOutput && { output: isOutput }),
      ...watch.report(Date.now()),
    };
  });
}

export function reportBlockage({ origin, position, cause, since }: Blockage): RouteReport["blocked"][number] {
  const source = { address: origin.address, partition: origin.partition, ...position };
  return { place: describePlace(origin, position), source, cause, since: new Date(since).toISOString() };
}

/** What the audit log says of something done to a route. */
export function deedOn({ route, contracts, team }: RouteView, caller: Caller, action: string) {
  const contract = contracts.length === 1 ? contracts[0]?.name : undefined;
  return { actor: caller.name, action, route: route.name, contract, team };
}

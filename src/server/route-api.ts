// What `weir route` talks to.

import type { IncomingMessage, ServerResponse } from "node:http";
import { didYouMean } from "../errors/suggest.js";
import type { QualityReport } from "../quality/report.js";
import type { Blockage } from "../route/blockages.js";
import type { Route } from "../route/route.js";
import type { RouteState } from "../telemetry/events.js";
import { describePlace } from "../transport/place.js";
import { respond } from "./respond.js";

export const ROUTES_PATH = "/api/v1/routes";
const ACTION = /^\/([\w.-]+)\/(pause|resume|skip)$/;
const LOOPBACK_PEER = /^(::1|(::ffff:)?127\.0\.0\.1)$/;
const LOOPBACK_HOST = /^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/i;

export interface RouteReport {
  readonly name: string;
  readonly state: RouteState;
  readonly cause?: string | undefined;
  readonly mode: string;
  readonly messages: Readonly<Record<string, number>>;
  readonly blocked: readonly ReturnType<typeof reportBlockage>[];
  readonly quality: readonly (QualityReport & { contract: string; version: string; draining: boolean })[];
}

export interface Steered {
  readonly route: Route;
  readonly totals: Readonly<Record<string, number>>;
}

export interface Steering {
  readonly routes: readonly Steered[];
  /** Resolves when the routes that fetch have stopped. */
  drain(): Promise<void>;
}

export async function serveRouteApi(
  request: IncomingMessage,
  response: ServerResponse,
  url: URL,
  { routes: all, drain }: Steering,
): Promise<void> {
  if (!isLocal(request)) {
    respond(response, 403, { error: "routes are steered only from their own machine, on loopback" });
    return;
  }
  const rest = url.pathname.slice(ROUTES_PATH.length);
  const [, name = "", action] = ACTION.exec(rest) ?? [];
  const steered = all.find(({ route }) => route.name === name);
  const drains = rest === "/drain" && request.method === "POST";
  if (drains) await drain();
  if (drains || (rest === "" && request.method === "GET"))
    respond(response, 200, { routes: all.map(report) });
  else if (action === undefined || request.method !== "POST")
    respond(response, 404, { error: "no such request" });
  else if (steered === undefined) {
    const hint = didYouMean(
      name,
      all.map(({ route }) => route.name),
    );
    respond(response, 404, { error: `there is no route named "${name}".${hint}` });
  } else if (action === "skip") skip(response, steered.route, url.searchParams);
  else {
    steered.route.setPaused(action === "pause", { drain: url.searchParams.get("drain") === "true" });
    respond(response, 200, report(steered));
  }
}

/** A web page can reach loopback too. It gives itself away by an Origin, or by the Host of a rebound name. */
function isLocal({ socket, headers }: IncomingMessage): boolean {
  const direct = headers.origin === undefined && headers["x-forwarded-for"] === undefined;
  return direct && LOOPBACK_PEER.test(socket.remoteAddress ?? "") && LOOPBACK_HOST.test(headers.host ?? "");
}

function skip(response: ServerResponse, route: Route, query: URLSearchParams): void {
  const fits = (key: string, value: unknown): boolean => !query.has(key) || query.get(key) === String(value);
  const [blockage, ...others] = route.blockages.filter(
    ({ origin }) => fits("source", origin.address) && fits("partition", origin.partition),
  );
  const refuse = (error: string): void => respond(response, 409, { error });
  if (blockage === undefined) refuse(`no message blocks ${route.name}${query.size > 0 ? " there" : ""}`);
  else if (others.length > 0) {
    const places = [blockage, ...others].map(({ origin }) => describePlace(origin)).join(", ");
    refuse(`several are blocked: ${places}. Choose one by its partition and source`);
  } else if (!blockage.skippable) refuse(`no dead letter can be written for the message: ${blockage.cause}`);
  else {
    route.skip(blockage);
    respond(response, 200, { skipped: reportBlockage(blockage) });
  }
}

function report({ route, totals }: Steered): RouteReport {
  const blocked = route.blockages.map(reportBlockage);
  const quality = route.watches.map((watch) => {
    const { name: contract, version } = watch.plan.leading;
    return { contract, version, draining: watch.breaker.draining, ...watch.report(Date.now()) };
  });
  return { name: route.name, ...route.status, mode: route.mode, messages: totals, blocked, quality };
}

function reportBlockage({ origin, position, cause, since }: Blockage) {
  const source = { address: origin.address, partition: origin.partition, ...position };
  return { place: describePlace(origin, position), source, cause, since: new Date(since).toISOString() };
}

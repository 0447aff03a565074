import { describePlace } from "../../transport/place.js";
import { type EndpointGroup, endpoint } from "../endpoint.js";
import { Refusal } from "../problem.js";
import { deedOn, reportBlockage, reportOf } from "../route-board.js";
import * as shapes from "../shapes/routes.js";

const list = endpoint({
  id: "listRoutes",
  method: "GET",
  path: "/routes",
  summary: "Every route of this process, with its state",
  role: "read",
  steers: true,
  answer: shapes.routeList,
  handle: ({ caller }, { routes }) => ({ routes: routes.all(caller).map(reportOf) }),
});

const get = endpoint({
  id: "getRoute",
  method: "GET",
  path: "/routes/:route",
  summary: "One route, with its state",
  role: "read",
  params: shapes.routeName,
  answer: shapes.routeReport,
  handle: ({ params, caller }, { routes }) => reportOf(routes.named(params.route, caller)),
});

const history = endpoint({
  id: "getRouteHistory",
  method: "GET",
  path: "/routes/:route/history",
  summary: "A route's recent rates, and its threshold",
  role: "read",
  params: shapes.routeName,
  query: shapes.historyQuery,
  answer: shapes.routeHistory,
  handle({ params, query, caller }, { routes }) {
    const { route, history } = routes.named(params.route, caller);
    const limits = route.watches.flatMap(({ plan }) => plan.settings.max_violation_rate ?? []);
    return {
      maxViolationRate: limits.length > 0 ? Math.min(...limits) : null,
      points: history.points(query.step),
    };
  },
});

const steering = { method: "POST", role: "write", steers: true } as const;

const pause = endpoint({
  ...steering,
  id: "pauseRoute",
  path: "/routes/:route/pause",
  summary: "Finish the batches in flight, and take no more",
  params: shapes.routeName,
  answer: shapes.routeReport,
  async handle({ params, caller }, { routes, audit }) {
    const view = routes.named(params.route, caller);
    view.route.setPaused(true);
    await audit.note(deedOn(view, caller, "paused"));
    return reportOf(view);
  },
});

const resume = endpoint({
  ...steering,
  id: "resumeRoute",
  path: "/routes/:route/resume",
  summary: "Go on after a pause or a halt",
  params: shapes.routeName,
  query: shapes.resumeQuery,
  answer: shapes.routeReport,
  async handle({ params, query, caller }, { routes, audit }) {
    const view = routes.named(params.route, caller);
    const drain = query.drain === "true";
    view.route.setPaused(false, { drain });
    await audit.note({ ...deedOn(view, caller, "resumed"), ...(drain && { details: { drain } }) });
    return reportOf(view);
  },
});

const skip = endpoint({
  ...steering,
  id: "skipMessage",
  path: "/routes/:route/skip",
  summary: "Dead-letter the one message that blocks a partition",
  params: shapes.routeName,
  query: shapes.skipQuery,
  answer: shapes.skipped,
  refusals: ["conflict"],
  async handle({ params, query: { source, partition }, caller }, { routes, audit }) {
    const view = routes.named(params.route, caller);
    const [blockage, ...others] = view.route.blockages.filter(
      ({ origin }) =>
        (source ?? origin.address) === origin.address && (partition ?? origin.partition) === origin.partition,
    );
    const there = (source ?? partition) === undefined ? "" : " there";
    if (blockage === undefined) throw new Refusal("conflict", `no message blocks ${params.route}${there}`);
    if (others.length > 0) {
      const places = [blockage, ...others].map(({ origin }) => describePlace(origin)).join(", ");
      throw new Refusal("conflict", `several are blocked: ${places}. Choose one by its partition and source`);
    }
    if (!blockage.skippable)
      throw new Refusal("conflict", `no dead letter can be written for the message: ${blockage.cause}`);
    view.route.skip(blockage);
    const skipped = reportBlockage(blockage);
    await audit.note({ ...deedOn(view, caller, "skipped"), details: { place: skipped.place } });
    return { skipped };
  },
});

const drain = endpoint({
  ...steering,
  id: "drainRoutes",
  path: "/routes/drain",
  summary: "Stop every route but those that listen, until the process is started again",
  unlimited: true,
  answer: shapes.routeList,
  async handle({ caller }, { host, routes, audit }) {
    if (caller.team !== undefined)
      throw new Refusal("forbidden", "a team's token cannot stop every team's routes");
    await Promise.all([host.drain(), audit.note({ actor: caller.name, action: "drained" })]);
    return { routes: routes.all(caller).map(reportOf) };
  },
});

export const routes: EndpointGroup = {
  name: "routes",
  endpoints: [list, get, history, pause, resume, skip, drain],
};

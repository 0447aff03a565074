import { DAY_MS } from "../../pipeline/history/tally.js";
import { mayUse } from "../caller.js";
import { type EndpointGroup, endpoint } from "../endpoint.js";
import { Refusal } from "../problem.js";
import { RunBoard } from "../run-board.js";
import { runStatsOf } from "../run-stats.js";
import { pageOf } from "../shapes/basics.js";
import * as shapes from "../shapes/runs.js";

const reading = { method: "GET", role: "read" } as const;
const instantOf = (text: string | undefined) => (text === undefined ? undefined : Date.parse(text));

const list = endpoint({
  ...reading,
  id: "listRuns",
  path: "/runs",
  summary: "Runs of pipelines, newest first",
  query: shapes.runQuery,
  answer: pageOf(shapes.runBrief),
  refusals: ["invalid_input"],
  async handle({ query: { dryRun, since, until, ...query }, caller }, services) {
    return services.part(RunBoard).list({
      ...{ ...query, team: caller.team, since: instantOf(since), until: instantOf(until) },
      dryRun: dryRun && dryRun === "true",
    });
  },
});

const stats = endpoint({
  ...reading,
  id: "getRunStats",
  path: "/runs/stats",
  summary: "Runs summed overall, by pipeline and by day",
  query: shapes.statsQuery,
  answer: shapes.runStats,
  async handle({ query, caller }, services) {
    const since = Date.now() - (query.days - 1) * DAY_MS;
    const tallies = (await services.part(RunBoard).days(since)).filter(
      ({ pipeline, team }) => mayUse(caller, team) && (query.pipeline ?? pipeline) === pipeline,
    );
    return runStatsOf(tallies, since, query.days);
  },
});

const get = endpoint({
  ...reading,
  id: "getRun",
  path: "/runs/:id",
  summary: "One run, with its progress and its quality reports",
  params: shapes.runId,
  answer: shapes.run,
  handle: async ({ params, caller }, services) => services.part(RunBoard).named(params.id, caller),
});

const cancel = endpoint({
  id: "cancelRun",
  method: "POST",
  path: "/runs/:id/cancel",
  summary: "Have a run finish the batches in flight, and read no more",
  role: "write",
  params: shapes.runId,
  answer: shapes.run,
  refusals: ["conflict"],
  async handle({ params, caller }, services) {
    const runs = services.part(RunBoard);
    const known = await runs.named(params.id, caller);
    const run = known.status === "running" ? await runs.cancel(known, caller.name) : undefined;
    if (!run?.cancelledBy) throw new Refusal("conflict", "this run has ended");
    await services.audit.note({
      ...{ actor: caller.name, action: "cancelled", route: run.pipeline, team: run.team ?? undefined },
      details: { run: run.id },
    });
    return run;
  },
});

export const runs: EndpointGroup = { name: "runs", endpoints: [list, stats, get, cancel] };

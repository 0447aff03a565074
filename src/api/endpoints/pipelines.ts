// A request names a pipeline of the server's configuration and gives values for its parameters, and nothing else.

import { type EndpointGroup, endpoint } from "../endpoint.js";
import { pageFrom } from "../paging.js";
import {
  describePipeline,
  lastRunsOf,
  pipelineNamed,
  pipelinesOf,
  runningElsewhere,
} from "../pipeline-board.js";
import { maskSource } from "../pipeline-masking.js";
import { Refusal } from "../problem.js";
import { RunBoard } from "../run-board.js";
import { pageOf, paging } from "../shapes/basics.js";
import * as shapes from "../shapes/pipelines.js";
import { run } from "../shapes/runs.js";

const list = endpoint({
  id: "listPipelines",
  method: "GET",
  path: "/pipelines",
  summary: "The pipelines of this server's configuration, each with its last run",
  role: "read",
  query: paging,
  answer: pageOf(shapes.pipelineSummary),
  async handle({ query, caller }, services) {
    const { items, next } = pageFrom(await pipelinesOf(services.host, caller), query);
    const lastRuns = await lastRunsOf(items, services.part(RunBoard), caller);
    return { items: items.map((entry) => ({ ...describePipeline(entry), ...lastRuns(entry) })), next };
  },
});

const get = endpoint({
  id: "getPipeline",
  method: "GET",
  path: "/pipelines/:pipeline",
  summary: "One pipeline, with its YAML",
  role: "read",
  params: shapes.pipelineName,
  answer: shapes.pipeline,
  async handle({ params, caller }, services) {
    const entry = await pipelineNamed(params.pipeline, services.host, caller);
    const runs = services.part(RunBoard);
    const { lastRun: brief, running } = (await lastRunsOf([entry], runs, caller))(entry);
    const lastRun = brief && (await runs.named(brief.id, caller).catch(() => null));
    const source = maskSource(entry.text);
    return {
      ...{ ...describePipeline(entry), file: entry.file, source, masked: source !== entry.text },
      ...{ lastRun, running, watermark: lastRun?.watermark?.after ?? null },
    };
  },
});

const start = endpoint({
  id: "startRun",
  method: "POST",
  path: "/pipelines/:pipeline/runs",
  summary: "Start a pipeline as the server has it configured, without waiting for its end",
  role: "write",
  params: shapes.pipelineName,
  body: shapes.startRequest,
  answer: run,
  refusals: ["conflict", "invalid_input", "invalid_contract"],
  async handle({ params, body: given, caller }, services) {
    const body = given ?? {};
    const { host, audit } = services;
    const { name } = await pipelineNamed(params.pipeline, host, caller);
    const runs = services.part(RunBoard);
    const other = body.dryRun ? undefined : await runningElsewhere(name, runs);
    if (other) {
      const ifDead = "If that process has died, try again in a minute";
      throw new Refusal("conflict", `${name} is running on ${other.host}, as run ${other.id}. ${ifDead}`);
    }
    const handle = await host.pipelines?.start(name, body, caller.name);
    if (handle === undefined || handle === "busy")
      throw new Refusal("conflict", `${name} is running. Wait for that run, or cancel it`);
    runs.follow(handle);
    const { id, team, dryRun } = runs.recordOf(handle);
    await audit.note({
      ...{ actor: caller.name, action: "started", route: name, team: team ?? undefined },
      details: { run: id, ...(dryRun && { dryRun }), ...(body.fullRefresh && { fullRefresh: true }) },
    });
    return runs.recordOf(handle);
  },
});

const check = endpoint({
  id: "checkPipeline",
  method: "POST",
  path: "/pipelines/check",
  summary: "Check a pipeline's YAML, without keeping or running it",
  role: "read",
  body: shapes.checkRequest,
  answer: shapes.pipelineChecked,
  refusals: ["too_costly"],
  async handle({ body, signal }, { workshop }) {
    const problems = await workshop.run("checkPipeline", body.source, signal);
    return { valid: problems.length === 0, problems };
  },
});

export const pipelines: EndpointGroup = { name: "pipelines", endpoints: [list, get, start, check] };

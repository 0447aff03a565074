import { ableOn, CONTENDERS } from "../harness/contenders.js";
import { perCpuSecond, perSecond } from "../harness/figures.js";
import { WORKLOADS } from "../harness/workloads.js";
import { ajvRatio, cpuRatio, growth, middle, peakMb, quarters, total } from "./measures.js";
import { targetsTable } from "./targets.js";
import { figure, fixed, table, withSpread } from "./text.js";

const SIZING_RATES = [100_000, 1_000_000, 5_000_000];
/** Of what a replica can do, so that it can catch up. */
const SIZING_LOAD = 0.7;
const VALIDATORS = {
  weir: "Weir",
  ajv: "Ajv",
  contract: "Weir, whole contract",
  zod: "zod",
  rdce: "rdce",
  pycharter: "pycharter",
};

const spreadOf = (rounds, name) => withSpread(rounds.map((round) => round[name]));
const of = (name, render) => (results) => results[name] && render(results[name].figures);

/** By the marker in docs/performance.md that each fills. One gives nothing if its part has not run. */
export const TABLES = {
  targets: targetsTable,
  throughput,
  latency: of("latency", (lanes) =>
    table(
      ["contender", "p50, ms", "p99, ms", "cores"],
      Object.entries(lanes).map(([name, rounds]) => [
        CONTENDERS[name].title,
        ...["p50", "p99", "cores"].map((measure) => spreadOf(rounds, measure)),
      ]),
    ),
  ),
  start: of("idle", ({ starts }) =>
    table(
      ["from the spawn until", "ms"],
      [
        ["it serves its port", spreadOf(starts, "readyMs")],
        ["its route has joined its group", spreadOf(starts, "runningMs")],
      ],
    ),
  ),
  soak: of("soak", (rounds) =>
    table(
      ["messages so far", "per CPU-second", "a round's peak, MB"],
      quarters(rounds).map((quarter, n) => [
        figure((n + 1) * total(quarter)),
        withSpread(quarter.map(perCpuSecond)),
        spreadOf(quarter, "peakMb"),
      ]),
    ),
  ),
  scale: of("scale", (lanes) =>
    table(
      ["ten times the", "per CPU-second before", "after", "peak MB before", "after"],
      growth(lanes).map(({ title, before, after }) => [
        title,
        ...[before, after].map((rounds) => withSpread(rounds.map(perCpuSecond))),
        ...[before, after].map((rounds) => figure(peakMb(rounds))),
      ]),
    ),
  ),
  enforcer: of("enforcer", (cases) =>
    table(
      ["thousand checks per CPU-second", "Weir / Ajv", ...Object.values(VALIDATORS)],
      Object.entries(cases).map(([title, sides]) => [
        title,
        fixed(ajvRatio(sides)),
        ...validatorCells(sides, ({ rates }) => withSpread(rates.map((rate) => rate / 1000))),
      ]),
    ),
  ),
  compile: of("enforcer", (cases) =>
    table(
      ["CPU-ms to compile", ...Object.values(VALIDATORS)],
      Object.entries(cases)
        .filter(([, sides]) => sides.zod)
        .map(([title, sides]) => [title, ...validatorCells(sides, ({ compileMs }) => figure(compileMs))]),
    ),
  ),
  sizing,
  setting,
};

function validatorCells(sides, render) {
  return Object.keys(VALIDATORS).map((name) => sides[name] && (sides[name].cannot ?? render(sides[name])));
}

function throughput(results) {
  const rows = Object.entries(WORKLOADS).flatMap(([name, { title, setup: { system = "kafka" } = {} }]) => {
    const lanes = results[`throughput/${name}`]?.figures;
    if (!lanes) return [];
    const measured = Object.entries(lanes).map(([contender, rounds], index) => [
      index === 0 ? `**${title}**` : "",
      CONTENDERS[contender].title,
      withSpread(rounds.map(perCpuSecond)),
      lanes.weir && contender !== "weir" ? fixed(cpuRatio(lanes.weir, rounds)) : "",
      withSpread(rounds.map(perSecond)),
      figure(peakMb(rounds)),
    ]);
    const allRun = ableOn(system, ["kafkajs"]).length > 0;
    return allRun ? measured : [...measured, ["", "the Kafka clients cannot run it"]];
  });
  return table(["workload", "contender", "per CPU-second", "Weir / it", "per second", "peak MB"], rows, 2);
}

function sizing(results) {
  const rounds = results["throughput/json"]?.figures.weir;
  if (!rounds) return undefined;
  const perCore = middle(rounds, perCpuSecond);
  const perReplica = SIZING_LOAD * Math.min(perCore, middle(rounds, perSecond));
  const rows = SIZING_RATES.map((rate) => {
    const replicas = Math.ceil(rate / perReplica);
    return [figure(rate), figure(rate / perCore), replicas, figure((replicas * peakMb(rounds)) / 1000)];
  });
  const rule = `Extrapolated: busy cores = rate / ${figure(perCore)}, and replicas = rate / ${figure(perReplica)}, rounded up.`;
  return `${rule}\n\n${table(["messages a second", "busy cores", "replicas of one core", "GB in all"], rows, 0)}`;
}

/** Parts may have been run apart, so each setting names its own. */
function setting(results) {
  const partsBySetting = new Map();
  for (const [name, { setting }] of Object.entries(results))
    partsBySetting.set(setting, new Set(partsBySetting.get(setting)).add(name.split("/")[0]));
  return [...partsBySetting].map(([text, parts]) => `- ${[...parts].join(", ")}: ${text}`).join("\n");
}

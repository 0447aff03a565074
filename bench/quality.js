// What measuring quality adds to judging a valid order, in CPU time.

import { randomUUID } from "node:crypto";
import { fileURLToPath } from "node:url";
import { loadCatalog } from "../dist/catalog/load-catalog.js";
import { Readings } from "../dist/quality/readings.js";
import { RouteQuality } from "../dist/quality/route-quality.js";
import { Judge } from "../dist/route/judge.js";
import { pinnedSelection } from "../dist/route/selection.js";
import { Log } from "../dist/telemetry/log.js";
import { Telemetry } from "../dist/telemetry/telemetry.js";
import { DEFAULT_LIMITS } from "../dist/value/limits.js";

const MESSAGES = 50_000;
const ROUNDS = 7;

const catalog = await loadCatalog(fileURLToPath(new URL("../contracts/orders/1.2.0.yaml", import.meta.url)));
const [contract] = catalog.contracts;
const policy = { contract: { name: contract.name, range: "*" }, mode: "enforce" };
const judge = new Judge(policy, pinnedSelection(contract), DEFAULT_LIMITS);
const quality = new RouteQuality(
  new Telemetry(new Log("silent", Date.now), Date.now).forRoute("bench"),
  Date.now,
);
quality.setTerms([{ leading: contract, versions: [contract], mode: "enforce", canWait: true }]);

function order() {
  const value = { ...contract.definition.examples.valid[0], order_id: randomUUID(), created_at: new Date() };
  return { value: Buffer.from(JSON.stringify(value)), key: null, headers: [], timestamp: Date.now() };
}

const judged = (batch) => batch.map((message) => judge.judge(message, 0));

function measured(batch) {
  const readings = new Readings(batch.length);
  const verdicts = batch.map((message) => {
    readings.nextRow();
    return judge.judge(message, 0, readings);
  });
  quality.settled(batch, verdicts, readings);
}

function microseconds(take, batch) {
  const before = process.cpuUsage();
  for (let done = 0; done < MESSAGES; done += batch.length) take(batch);
  const { user, system } = process.cpuUsage(before);
  return (user + system) / MESSAGES;
}

for (const size of [1000, 1]) {
  const batch = Array.from({ length: size }, order);
  const rounds = Array.from({ length: ROUNDS }, () =>
    [judged, measured].map((take) => microseconds(take, batch)),
  );
  const [without, withIt] = [0, 1].map((side) => Math.min(...rounds.map((round) => round[side])));
  const figures = `${without.toFixed(2)} µs to judge, ${withIt.toFixed(2)} µs with quality`;
  console.log(`batches of ${size}: ${figures} (${(withIt / without).toFixed(2)} times)`);
}
const { messages, score, freshness } = quality.watches[0].report(Date.now());
if (messages === 0 || score !== 100 || freshness !== 1)
  throw new Error("the orders were not measured as valid");

// Shows that a run's memory is flat, and that one which is killed and run again ends with exactly the right rows.
//
//   node bench/pipelines/run.js [--rows 1000000]

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import pg from "pg";
import { startDatabase } from "../../test/services/databases.js";
import { startPagingApi } from "../../test/services/paging-api.js";
import { startS3 } from "../../test/services/s3.js";
import { demand, measure } from "../harness/measure.js";
import * as sales from "./sales.js";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const WEIR = [here("../../dist/bin/weir.js"), "run", "sales", "--json"];
/** The collector's timing moves the peak by some percent. */
const MEMORY_TOLERANCE = 1.15;
const KILLED_AT = [0.2, 0.5, 0.8];

const rows = Number(parseArgs({ options: { rows: { type: "string", default: "1000000" } } }).values.rows);
if (!(rows > 0 && rows % 4000 === 0)) throw new Error("--rows takes a multiple of 4000");
const sizes = [rows / 4, rows];

const cwd = mkdtempSync(join(tmpdir(), "weir-bench-"));
const [postgres, s3, api] = await Promise.all([
  startDatabase("postgres"),
  startS3(),
  startPagingApi({ pageSize: 1000 }),
]);
const database = new pg.Client(postgres.url);
const countOf = async (query) => Number((await database.query(query)).rows[0].count);

function configure(pipeline) {
  const connections = { postgres: { url: postgres.url }, sqlite: { path: "sales.db" }, s3: s3.connection };
  const pipelines = [{ name: "sales", contract: "sales", ...pipeline }];
  writeFileSync(join(cwd, "weir.yaml"), JSON.stringify({ ...connections, pipelines }));
}

async function succeed(args) {
  const run = await measure(args, { cwd });
  if (run.status !== 0) throw new Error(`exit ${run.status}: ${run.stderr.slice(-2000)}`);
  return run;
}

/** Prints a row of the table, and gives the larger run. */
async function atBothSizes(name, runOf) {
  const runs = [];
  for (const size of sizes) {
    await database.query(sales.EMPTY_TARGETS);
    runs.push(await runOf(size));
  }
  const [small, large] = runs;
  const memory = runs.map((run) => `${run.memory.toFixed(0)} MB`).join(" | ");
  console.log(`| ${name} | ${memory} | ${large.cpu.toFixed(1)} s | ${large.wall.toFixed(1)} s |`);
  return { ...large, growth: large.memory / small.memory };
}

async function showMemory() {
  const heads = sizes.map((size) => `peak at ${size.toLocaleString("en-US")}`).join(" | ");
  console.log(`| from, to | ${heads} | CPU time | wall time |\n|---|--:|--:|--:|--:|`);
  const pipelinesOf = (size) => sales.pipelinesOf(size, { bucket: s3.bucket, apiUrl: api.url });
  const runs = [];
  for (const name of Object.keys(pipelinesOf(rows))) {
    const run = await atBothSizes(name, async (size) => {
      const { reads, ...pipeline } = pipelinesOf(size)[name];
      api.records = sales.servedOf(size);
      configure(pipeline);
      const run = await succeed(WEIR);
      const { read, delivered } = JSON.parse(run.stdout).counts;
      const valid = sales.validOf(size);
      demand(read === (reads ? valid : size) && delivered === valid, `${name}: every row is accounted for`);
      return run;
    });
    demand(run.growth < MEMORY_TOLERANCE, `${name}: memory does not grow with the rows`);
    runs.push(run);
  }
  const baseline = await atBothSizes("the first by hand with pg, unchecked", (size) =>
    succeed([here("by-hand.js"), postgres.url, `sales_${size}`]),
  );
  const times = (figure) => (runs[0][figure] / baseline[figure]).toFixed(2);
  console.log(
    `\nThe first takes ${times("cpu")}× the baseline's CPU time and ${times("wall")}× its wall time.\n`,
  );
}

async function killAt(share) {
  const run = spawn(process.execPath, WEIR, { cwd, stdio: "ignore" });
  const exited = once(run, "exit");
  const reached = async () => (await countOf("SELECT max(id) AS count FROM copied")) >= rows * share;
  while (run.exitCode === null && !(await reached())) await setTimeout(20);
  run.kill("SIGKILL");
  demand((await exited)[1] === "SIGKILL", "the run is killed before it ends");
}

async function showKilled(name, from) {
  await database.query(sales.EMPTY_TARGETS);
  configure(sales.upsertOf(from));
  for (const share of KILLED_AT) await killAt(share);
  const { read } = JSON.parse((await succeed(WEIR)).stdout).counts;
  const [stored, wrong] = [
    await countOf("SELECT count(*) FROM copied"),
    await countOf(sales.wrongRowsOf(rows)),
  ];
  console.log(
    `${name}, killed ${KILLED_AT.length} times: the last run read ${read}; ${stored} rows, ${wrong} wrong.`,
  );
  demand(stored === sales.validOf(rows) && wrong === 0, `${name}: exactly the right rows`);
}

try {
  await database.connect();
  mkdirSync(join(cwd, "contracts"));
  writeFileSync(join(cwd, "contracts/sales.yaml"), sales.CONTRACT);
  for (const size of sizes) await database.query(sales.tableOf(size));
  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}\n`);
  await showMemory();
  const address = `postgres:sales_${rows}`;
  await showKilled("The whole table", address);
  await showKilled("Incremental", { address, incremental: { field: "sold_at" } });
} finally {
  await database.end();
  await Promise.all([postgres.stop(), s3.stop(), api.stop()]);
  rmSync(cwd, { recursive: true, force: true });
}

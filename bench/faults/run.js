// npm run faults -- [FAULT…] [--route ROUTE]… [--short] [--seed SEED] [--list]
// Exit status: 0 if every promise is kept, 1 if a trial fails, 2 if the suite cannot start.

import { randomInt } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { bundleCommand } from "../../scripts/bundle-command.js";
import { untilBitten } from "./attempts.js";
import { Brokers } from "./brokers.js";
import { copyBuild, patchBuild } from "./build.js";
import { conduct } from "./conduct.js";
import { plan } from "./plan.js";
import { brokenPromises } from "./promises.js";
import { HEADING, rowOf, summaryOf } from "./report.js";

const OPTIONS = {
  route: { type: "string", multiple: true },
  short: { type: "boolean" },
  seed: { type: "string", default: String(randomInt(1_000_000)) },
  list: { type: "boolean" },
};
const LOG_LINES = 40;

async function main() {
  const { values, positionals } = parseArgs({ options: OPTIONS, allowPositionals: true });
  const trials = plan({ short: values.short, faults: positionals, routes: values.route });
  if (values.list) {
    for (const { fault, route } of trials) console.log(`${fault.name} ${route.name}`);
    return 0;
  }

  const folder = mkdtempSync(join(tmpdir(), "weir-faults-"));
  const builds = await buildsFor(trials, folder);
  const brokers = new Brokers();
  const results = [];
  console.error(`Seed ${values.seed}. The logs of a run that fails stay in ${folder}\n`);
  console.log(HEADING);
  for (const trial of trials) {
    const build = builds.get(trial.fault.patch);
    const attempt = (number) => {
      const again = number === 1 ? "" : `-${number}`;
      const name = `${trial.fault.name}-${trial.route.name}${again}`;
      return judge({ ...trial, name, build, brokers, seed: values.seed + again, folder: join(folder, name) });
    };
    for await (const result of untilBitten(attempt)) {
      show(result);
      results.push(result);
    }
  }
  await brokers.stop();
  console.log(`\n${summaryOf(results)} It took ${Math.round(process.uptime())} s.`);
  if (results.some(({ broken }) => broken.length > 0)) return 1;
  rmSync(folder, { recursive: true, force: true });
  return 0;
}

/** By patch. All are made first, so that a patch that no longer applies ends the run at once. */
async function buildsFor(trials, folder) {
  const plain = copyBuild(join(folder, "build"));
  const builds = new Map([[undefined, plain]]);
  for (const { name, patch } of trials.map(({ fault }) => fault)) {
    if (builds.has(patch)) continue;
    const patched = patchBuild(copyBuild(join(folder, `build-${name}`), plain), patch);
    await bundleCommand(join(patched, "dist"));
    builds.set(patch, patched);
  }
  return builds;
}

async function judge(setting) {
  const { fault, route, folder, brokers } = setting;
  try {
    const outcome = await conduct(setting);
    return { fault, route, folder, outcome, broken: brokenPromises(setting, outcome) };
  } catch (error) {
    // The fault may still be in force.
    await brokers.stop();
    return { fault, route, folder, broken: [error.message.split("\n")[0]], error };
  }
}

function show(result) {
  console.log(rowOf(result));
  if (result.broken.length === 0) return;
  const log = readFileSync(join(result.folder, "trial.log"), { encoding: "utf8", flag: "a+" });
  console.error(log.split("\n").slice(-LOG_LINES).join("\n"), result.error ?? "");
}

// Brokers end with their input, and replicas at the exit.
for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(2));
process.exit(
  await main().catch((error) => {
    console.error(error.message);
    return 2;
  }),
);

// npm run bench -- [PART…] [FLAG…], as docs/performance.md describes.
// Exit status: 0 if every part ran, whatever its figures; 1 if one failed; 2 if the benchmark cannot start.

import { brokersOf } from "./harness/brokers.js";
import { progress } from "./harness/progress.js";
import { readOptions } from "./options.js";
import { PARTS } from "./parts/index.js";
import { save } from "./report/page.js";
import { describeSetting } from "./report/setting.js";
import { TABLES } from "./report/tables.js";

async function main() {
  const options = readOptions(process.argv.slice(2));
  if (process.platform !== "linux" && options.parts.some((part) => part !== "enforcer"))
    throw new Error("every part but enforcer needs Linux, whose /proc gives a process's CPU and memory");
  const brokers = brokersOf(process.env);
  const setting = describeSetting(options, process.env);
  const run = new Date().toISOString();
  const results = {};
  const failed = [];

  function record(name, figures) {
    results[name] = { run, setting, figures };
    if (options.write) save(results);
  }

  /** A failure costs the figures of its own piece, and the run goes on. */
  async function attempt(name, work) {
    try {
      await work();
    } catch (error) {
      failed.push(name);
      progress(`${name} failed: ${error.message}`);
    }
  }

  for (const part of options.parts)
    await attempt(part, async () => (await PARTS[part]())({ brokers, options, record, attempt }));
  await brokers.stop();
  for (const text of Object.values(TABLES).map((render) => render(results)))
    if (text) console.log(`\n${text}`);
  progress(failed.length > 0 ? `failed: ${failed.join("; ")}` : "done");
  return failed.length > 0 ? 1 : 0;
}

// Brokers end with their input, and contenders at the exit.
for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(2));
process.exit(
  await main().catch((error) => {
    console.error(error.message);
    return 2;
  }),
);

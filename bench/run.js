// npm run bench -- [PART…] [FLAG…], as docs/performance.md describes.
// Exit status: 0 if every part ran, whatever its figures; 1 if one failed; 2 if the benchmark cannot start.

import { brokersOf } from "./harness/brokers.js";
import { median, perCpuSecond, perSecond } from "./harness/figures.js";
import { readOptions } from "./options.js";
import { throughput } from "./parts/throughput.js";

const PARTS = { throughput };

async function main() {
  const options = readOptions(process.argv.slice(2), PARTS);
  const brokers = brokersOf(process.env);
  const record = (name, byLane) => {
    for (const [lane, rounds] of Object.entries(byLane)) {
      const [wall, cpu] = [perSecond, perCpuSecond].map((rate) => Math.round(median(rounds.map(rate))));
      const peak = Math.round(Math.max(...rounds.map(({ peakMb }) => peakMb)));
      console.log(`${name} ${lane}: ${cpu} per CPU-second, ${wall} a second, ${peak} MB`);
    }
  };
  for (const part of options.parts) await PARTS[part]({ brokers, options, record });
  await brokers.stop();
  return 0;
}

// Brokers end with their input, and contenders at the exit.
for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(2));
process.exit(
  await main().catch((error) => {
    console.error(error.message);
    return 2;
  }),
);

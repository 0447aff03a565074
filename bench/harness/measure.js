import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";

// On Linux, maxRSS starts at the size of the parent, and VmHWM does not.
const REPORT_USAGE = `import { existsSync, readFileSync, writeSync } from "node:fs";
  process.on("exit", () => {
    const status = existsSync("/proc/self/status") ? readFileSync("/proc/self/status", "utf8") : "";
    const usage = process.resourceUsage();
    writeSync(3, JSON.stringify({ ...usage, maxRSS: Number(/VmHWM:\\s*(\\d+)/.exec(status)?.[1] ?? usage.maxRSS) }));
  });`;

/** Runs Node to its end. Times are in seconds, and `memory` is the peak of resident MB. */
export async function measure(args, options) {
  const startedAt = performance.now();
  const hook = ["--import", `data:text/javascript,${encodeURIComponent(REPORT_USAGE)}`];
  const child = spawn(process.execPath, [...hook, ...args], {
    ...options,
    stdio: ["ignore", "pipe", "pipe", "pipe"],
  });
  const [[status], stdout, stderr, usage] = await Promise.all([
    once(child, "exit"),
    ...child.stdio.slice(1).map(text),
  ]);
  const wall = (performance.now() - startedAt) / 1000;
  if (usage === "") throw new Error(`${args.join(" ")} was killed: ${stderr.slice(-2000)}`);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(usage);
  const cpu = (userCPUTime + systemCPUTime) / 1e6;
  return { status, stdout, stderr, wall, cpu, memory: (maxRSS * 1024) / 1e6 };
}

/** A run goes on after a demand that fails, and ends with status 1. */
export function demand(holds, what) {
  if (holds) return;
  console.error(`FAILED: ${what}`);
  process.exitCode = 1;
}

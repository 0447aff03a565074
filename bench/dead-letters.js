// The peak memory and CPU time of `weir dlq` as its queue grows. The baseline is a script that parses the same
// file and keeps each id in a Set. Usage: node bench/dead-letters.js [COUNT…]

import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { closeSync, mkdtempSync, openSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { encodeDeadLetter } from "../dist/route/dead-letter.js";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const COUNTS = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [250_000, 1_000_000];
const FOREIGN_EVERY = 1000;

const REPORT = `data:text/javascript,import{writeSync}from"node:fs";process.on("exit",()=>writeSync(3,JSON.stringify(process.resourceUsage())))`;
const BASELINE = `
  const ids = new Set();
  const lines = require("node:readline").createInterface({ input: require("node:fs").createReadStream("dlq.jsonl") });
  lines.on("line", (line) => ids.add(JSON.parse(line).id ?? "")).on("close", () => console.log(ids.size - 1));`;

const FINDING = {
  path: "currency",
  expected: "string",
  actual: "integer",
  code: "type",
  severity: "error",
  message: "currency must be a string, not an integer",
  label: "currency",
};

/** Each has a header of its own, and passes today's contract. */
function letter(index) {
  const order = {
    order_id: "3f0e0c52-6f5b-4c55-9d0e-0f6f3b1c2a11",
    email: "buyer@example.com",
    amount: index,
    currency: "EUR",
    created_at: "2026-01-05T10:00:00Z",
  };
  const headers = [["request", Buffer.from(`r${index}`)]];
  const value = Buffer.from(JSON.stringify(order));
  const facts = {
    id: createHash("sha256").update(`${index}`).digest("hex").slice(0, 32),
    route: "orders",
    contract: { name: "orders", version: "1.1.0" },
    reason: "violation",
    findings: [FINDING],
    origin: { address: "kafka:orders.raw", partition: 0 },
    original: { value, key: null, headers, timestamp: index, position: { offset: `${index}` } },
    time: index,
  };
  return encodeDeadLetter(facts, "envelope").value;
}

function fill(path, count) {
  const file = openSync(path, "w");
  for (let first = 0; first < count; first += FOREIGN_EVERY) {
    const lines = Array.from({ length: Math.min(FOREIGN_EVERY, count - first) }, (_, at) => letter(first + at));
    writeSync(file, `${lines.join("\n")}\n{"not":"a dead letter"}\n`);
  }
  closeSync(file);
}

function measure(cwd, args) {
  const stdio = ["ignore", "pipe", "pipe", "pipe"];
  const { output } = spawnSync(process.execPath, ["--import", REPORT, ...args], { cwd, stdio, maxBuffer: 2 ** 26 });
  if (output[1].length === 0) throw new Error(`${output[2]}`);
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(output[3]);
  return { result: JSON.parse(output[1]), megabytes: maxRSS / 1024, seconds: (userCPUTime + systemCPUTime) / 1e6 };
}

const queue = ["--from", "dlq.jsonl", "--contract", here("../contracts/orders"), "--json"];
const weir = (...args) => [here("../dist/cli/main.js"), "dlq", ...args, ...queue];
const CASES = [
  ["baseline", ["-e", BASELINE], (result) => result],
  ["summary", weir("summary"), ({ groups }) => groups[0].count],
  ["summary, a group for each", weir("summary", "--by", "header:request"), ({ total }) => total],
  ["replay to a file", weir("replay", "--to", "valid.jsonl"), ({ replayed }) => replayed],
  ["summary, all in the ledger", weir("summary"), ({ passed_over }) => passed_over.replayed],
];

console.log("| dead letters | run | peak MB | to the first count | CPU s | to the baseline |\n|---|---|---|---|---|---|");
const firstPeaks = new Map();
for (const count of COUNTS) {
  const folder = mkdtempSync(join(tmpdir(), "weir-bench-"));
  try {
    fill(join(folder, "dlq.jsonl"), count);
    let baseline;
    for (const [name, args, countOf] of CASES) {
      const { result, megabytes, seconds } = measure(folder, args);
      const foreign = Math.ceil(count / FOREIGN_EVERY);
      if (countOf(result) !== count || (baseline && result.passed_over.foreign !== foreign))
        throw new Error(`${name} miscounted: ${JSON.stringify(result).slice(0, 500)}`);
      baseline ??= seconds;
      if (!firstPeaks.has(name)) firstPeaks.set(name, megabytes);
      const figures = [megabytes.toFixed(0), (megabytes / firstPeaks.get(name)).toFixed(2), seconds.toFixed(1), (seconds / baseline).toFixed(1)];
      console.log(`| ${[count.toLocaleString("en-US"), name, ...figures].join(" | ")} |`);
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

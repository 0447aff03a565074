// The peak memory and CPU time of `weir dlq` as its queue grows. The baseline is a script that parses the same
// file and keeps each id in a Set. Each run is a process of its own, and those of one count run side by side.
// Usage: node bench/dead-letters.js [COUNT…]

import { closeSync, linkSync, mkdtempSync, openSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { encodeDeadLetter } from "../dist/route/dead-letter.js";
import { measure } from "./harness/measure.js";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const COUNTS = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [250_000, 1_000_000];
const FOREIGN_EVERY = 1000;
const NUMBER = "99999999";

const BASELINE = `
  const ids = new Set();
  const lines = require("node:readline").createInterface({ input: require("node:fs").createReadStream("dlq.jsonl") });
  lines.on("line", (line) => ids.add(JSON.parse(line).id ?? "")).on("close", () => console.log(ids.size - 1));`;

const idOf = (number) => `${"0".repeat(24)}${number}`;

/** With its own number in place of NUMBER, each has its own id and header. It passes today's contract. */
function template() {
  const order = {
    order_id: "3f0e0c52-6f5b-4c55-9d0e-0f6f3b1c2a11",
    email: "buyer@example.com",
    amount: 19.99,
    currency: "EUR",
    created_at: "2026-01-05T10:00:00Z",
  };
  const message = "amount must be an integer, not a number";
  const finding = { path: "amount", expected: "integer", actual: "number", code: "type", severity: "error" };
  const original = {
    value: Buffer.from(JSON.stringify(order)),
    key: null,
    headers: [["request", Buffer.from(NUMBER)]],
    timestamp: 0,
    position: { offset: NUMBER },
  };
  const letter = {
    id: idOf(NUMBER),
    route: "orders",
    contract: { name: "orders", version: "1.1.0" },
    reason: "violation",
    findings: [{ ...finding, message, label: "amount" }],
    origin: { address: "kafka:orders.raw", partition: 0 },
    original,
    time: 0,
  };
  return `${encodeDeadLetter(letter, "envelope").value}\n`;
}

function fill(path, count, line, afterEachThousand = "") {
  const parts = line.split(NUMBER);
  const file = openSync(path, "w");
  for (let first = 0; first < count; first += FOREIGN_EVERY) {
    const length = Math.min(FOREIGN_EVERY, count - first);
    const lines = Array.from({ length }, (_, at) => parts.join(10_000_000 + first + at));
    writeSync(file, lines.join("") + afterEachThousand);
  }
  closeSync(file);
}

async function measured(cwd, args) {
  const { stdout, stderr, memory, cpu } = await measure(args, { cwd });
  if (stdout === "") throw new Error(stderr);
  return { result: JSON.parse(stdout), peak: (memory * 1e6) / 2 ** 20, seconds: cpu };
}

const contract = ["--contract", here("../contracts/orders"), "--json"];
const weir = (action, file, ...more) => [
  here("../dist/bin/weir.js"),
  "dlq",
  action,
  "--from",
  file,
  ...contract,
  ...more,
];
const CASES = [
  ["baseline", ["-e", BASELINE], (result) => result],
  ["summary", weir("summary", "dlq.jsonl"), ({ groups }) => groups[0].count],
  ["summary, a group for each", weir("summary", "dlq.jsonl", "--by", "header:request"), ({ total }) => total],
  ["summary, all in the ledger", weir("summary", "done.jsonl"), ({ passed_over }) => passed_over.replayed],
  ["replay to a file", weir("replay", "again.jsonl", "--to", "valid.jsonl"), ({ replayed }) => replayed],
];

console.log(
  "| dead letters | run | peak MB | to the first count | CPU s | to the baseline |\n|---|---|---|---|---|---|",
);
let firstRuns;
for (const count of COUNTS) {
  const folder = mkdtempSync(join(tmpdir(), "weir-bench-"));
  try {
    fill(join(folder, "dlq.jsonl"), count, template(), '{"not":"a dead letter"}\n');
    fill(join(folder, "done.jsonl.replayed"), count, `{"weir":1,"id":"${idOf(NUMBER)}"}\n`);
    for (const name of ["done.jsonl", "again.jsonl"]) linkSync(join(folder, "dlq.jsonl"), join(folder, name));
    const runs = await Promise.all(CASES.map(([, args]) => measured(folder, args)));
    firstRuns ??= runs;
    for (const [at, { result, peak, seconds }] of runs.entries()) {
      const [name, , countOf] = CASES[at];
      const foreign = Math.ceil(count / FOREIGN_EVERY);
      if (countOf(result) !== count || (at > 0 && result.passed_over.foreign !== foreign))
        throw new Error(`${name} miscounted: ${JSON.stringify(result).slice(0, 500)}`);
      const memory = [peak.toFixed(0), (peak / firstRuns[at].peak).toFixed(2)];
      const cpu = [seconds, seconds / runs[0].seconds].map((figure) => figure.toFixed(1));
      console.log(`| ${[count.toLocaleString("en-US"), name, ...memory, ...cpu].join(" | ")} |`);
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

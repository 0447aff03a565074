import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { FAULTS } from "../../bench/faults/faults/index.js";
import { plan } from "../../bench/faults/plan.js";
import { codeBlocks } from "../markdown.js";
import { CONTRACTS, folderWith, ROOT, runWeir } from "../weir.js";
import { tableUnder } from "./tables.js";

const PAGE = "docs/delivery.md";
const blocks = codeBlocks(PAGE);
const { scripts } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
const suite = (args) =>
  promisify(execFile)(process.execPath, [scripts.faults.replace("node ", ""), ...args], { cwd: ROOT });

const { code: commands } = blocks.find(({ lang }) => lang === "sh");
const argumentLists = [...commands.matchAll(/^npm run faults(?: -- ([^#\n]+))?/gm)].map(
  ([, args]) => args?.trim() ?? "",
);

// The suite takes minutes and is a step of its own in CI, so here each command only lists its trials.
test.each(argumentLists)("npm run faults -- %s chooses trials", async (args) => {
  const { stdout } = await suite([...args.split(" ").filter(Boolean), "--list"]);
  expect(stdout).toMatch(/^sigkill (kafka|exactly-once)\n/);
});

test("the suite refuses an unknown fault with status 2", async () => {
  await expect(suite(["flood"])).rejects.toMatchObject({
    code: 2,
    stderr: expect.stringContaining('no fault "flood"'),
  });
});

test("each fault is described", () => {
  expect(tableUnder(PAGE, "Method").map(([[name]]) => name)).toEqual(FAULTS.map(({ name }) => name));
});

test("each row of the figures is a trial of the suite", () => {
  const page = readFileSync(join(ROOT, PAGE), "utf8");
  const rows = [...page.matchAll(/^\| ([a-z-]+) +\| ([a-z-]+) +\| +[\d,]+ \|/gm)];
  const trials = plan({}).map(({ fault, route }) => `${fault.name} ${route.name}`);
  expect(rows.length).toBeGreaterThan(0);
  for (const [, fault, route] of rows) expect(trials).toContain(`${fault} ${route}`);
});

test("the exactly-once route loads, and is refused with a dead-letter file", async () => {
  const yaml = blocks.find(({ lang }) => lang === "yaml").code.replace("./contracts", CONTRACTS);
  const check = (text) => runWeir(["check"], { cwd: folderWith({ "weir.yaml": text }) });
  expect((await check(yaml)).status).toBe(0);
  const { status, stdout, stderr } = await check(yaml.replace("kafka:orders.dlq", "file:dlq.jsonl"));
  expect(status).not.toBe(0);
  expect(stdout + stderr).toContain("exactly-once needs from, to and dlq to be Kafka topics");
});

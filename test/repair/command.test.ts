import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { replay } from "../../src/repair/replay.js";
import { message } from "../transport/stand-in-route.js";
import { eventually, runWeir, spawnWeir } from "../weir.js";
import { killAndRunAgain } from "./killed.js";
import { COERCING, plain, quoted, stage } from "./stage.js";

function onFiles() {
  const staged = stage({ route: { to: "file:valid.jsonl" } });
  const { folder } = staged;
  const delivered = () => (existsSync(join(folder.path, "valid.jsonl")) ? folder.lines("valid.jsonl") : []);
  return { ...staged, delivered, weir: (...args) => runWeir(["dlq", ...args], { cwd: folder }) };
}

test("a replay from a file loses nothing when it is killed", async () => {
  const staged = onFiles();
  await killAndRunAgain(staged, staged.delivered);
});

test("a signal stops a replay cleanly, and the next repeats nothing", async () => {
  const { folder, run, add, delivered, queue } = onFiles();
  await run(quoted(600));
  add(COERCING);
  const slow = spawnWeir(["dlq", "replay", "--rate", "10"], { cwd: folder });
  await eventually(() => expect(delivered()).not.toEqual([]));
  expect(await slow.stop("SIGINT")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("Run it again"),
  });
  const waits = new Set();
  await replay(await queue(), { onProgress: ({ waiting }) => waits.add(waiting) });
  expect([...waits]).toEqual([null]);
  expect(delivered()).toEqual(plain(600));
});

test("--from alone shows no payload, and nothing from a message steers the terminal", async () => {
  const { run, weir } = onFiles();
  await run([message('{"n":-7777}', { headers: [["x\u001b[2J", "\u009b31m\nforged"]] })]);
  const text = await weir("list", "--from", "dlq.jsonl");
  expect(text.stdout).toContain("header   x\\u001b[2J: \\u009b31m\\u000aforged\n");
  expect(text.stdout).toContain("withheld: no contract says");
  expect(text.stdout).not.toContain("-7777");

  const json = await weir("list", "--from", "dlq.jsonl", "--contract", "numbers", "--all", "--json");
  expect(json.stdout).toMatch(/^[ -~]*\n$/);
  expect(JSON.parse(json.stdout)).toMatchObject({
    payload: { n: -7777 },
    headers: [{ value: "\u009b31m\nforged" }],
  });
});

test("with contracts that do not load, a summary withholds and a replay refuses", async () => {
  const { folder, run, weir } = onFiles();
  await run(quoted(1));
  folder.write("contracts/numbers/2.0.0.yaml", "name: numbers\nversion: 2.0.0\nschema: { minLenght: 1 }\n");
  const summary = await weir("summary", "--json");
  expect(JSON.parse(summary.stdout)).toMatchObject({
    total: 1,
    groups: [{ example: { withheld: "no_contract" } }],
  });
  expect(summary).toMatchObject({ status: 0, stderr: expect.stringContaining("minLenght") });
  expect(await weir("replay")).toMatchObject({ status: 2, stderr: expect.stringContaining("minLenght") });
});

test("a replay without a route can write to standard output, and ends with 1 if some stay", async () => {
  const { run, add, weir } = onFiles();
  await run([...quoted(2), "{"]);
  add(COERCING);
  expect(await weir("replay", "--from", "dlq.jsonl", "--contract", "numbers", "--to", "-")).toMatchObject({
    status: 1,
    stdout: `${plain(2).join("\n")}\n`,
    stderr: expect.stringContaining("left in the queue: 1 still failing"),
  });
});

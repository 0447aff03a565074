import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { replay } from "../../src/repair/replay.js";
import { summarize } from "../../src/repair/summary.js";
import { readFile } from "../parquet/files.js";
import { COERCING, stage } from "./stage.js";
import { lettersComeBack } from "./stored-letters.js";

test.each(["dlq/", "dlq/*.csv", "dlq/bad-*.parquet", "dlq/all.parquet", "dlq/all.jsonl.gz"])(
  "dead letters at file:%s are replayed once",
  async (target) => {
    const folder = await lettersComeBack(`file:${target}`);
    const [ledger, ...parts] = readdirSync(join(folder.path, "dlq")).sort();
    expect([ledger, parts.length]).toEqual([".replayed", 2]);
  },
);

test("a replay adds to what a whole run delivered, and one part shares its folder's ledger", async () => {
  const route = { from: "file:in.jsonl", to: "file:out.parquet", dlq: "file:dlq/*.parquet" };
  const { folder, add, run, queue } = stage({ route });
  folder.write("in.jsonl", '{"n":1}\n{"n":"2"}\n');
  await run();
  add(COERCING);
  await expect(replay(await queue())).rejects.toThrow("each run replaces file:out.parquet");
  expect(await replay(await queue(), { force: true })).toMatchObject({ replayed: 1 });
  expect((await readFile(join(folder.path, "out*.parquet"))).sort()).toEqual(['{"n":1}', '{"n":2}']);

  const all = await queue();
  const target = `dlq/${readdirSync(join(folder.path, "dlq")).sort().at(-1)}`;
  expect(await summarize({ ...all, endpoint: { ...all.endpoint, target } })).toMatchObject({
    total: 0,
    passed_over: { replayed: 1 },
  });
});

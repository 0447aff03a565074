// A dead letter's id decides what a table stores once, and what a replay takes for done.
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { expect, onTestFinished, test } from "vitest";
import { dlq } from "../../src/cli/dlq.js";
import { lines, numbered, plain, projectWith } from "./project.js";

const FILES = {
  "in.jsonl": lines(...numbered(1, -2)),
  "fix.mjs": "export default (record) => ({ ...record, n: Math.abs(record.n) });",
};

function projectOf(changes, script = "") {
  const project = projectWith({ sqlite: { path: "data.db" }, pipelines: [plain(changes)] }, FILES);
  const database = new Sqlite(join(project.path, "data.db")).exec(script);
  onTestFinished(() => database.close());
  const ask = (action, ...flags) => project.command(dlq, action, "--route", "p", ...flags);
  return Object.assign(project, {
    database,
    waiting: async (...flags) => JSON.parse((await ask("summary", "--json", ...flags)).stdout).total,
    replay: (...flags) => ask("replay", "--patch", "fix.mjs", ...flags),
  });
}

test("a file that is read again repeats its dead letters, and one that was overwritten has new ones", async () => {
  const project = projectOf({});
  for (const _ of [1, 2]) await project.run();
  expect(await project.waiting()).toBe(1);
  project.write("in.jsonl", lines(...numbered(30, -2)));
  await project.run();
  expect(await project.waiting()).toBe(2);
});

test("equal rows of one query, for two values of its parameter, are two dead letters", async () => {
  const from = { address: "sqlite:sales", query: "SELECT n FROM sales WHERE day = :day" };
  const script = "CREATE TABLE sales (day, n); INSERT INTO sales VALUES ('mon', -2), ('tue', -2)";
  const project = projectOf({ params: { day: {} }, from, dlq: "sqlite:dlq" }, script);
  for (const day of ["mon", "tue", "mon"]) await project.run("--param", `day=${day}`);
  expect(await project.waiting()).toBe(2);
});

test("after a full refresh, a row that was replayed into the old table waits again", async () => {
  const from = { address: "sqlite:source", incremental: { field: "id" } };
  const script = "CREATE TABLE source (id INTEGER PRIMARY KEY, n); INSERT INTO source (n) VALUES (1), (-2)";
  const project = projectOf({ from, dlq: "sqlite:dlq" }, script);
  await project.run();
  await project.replay();
  expect(await project.waiting()).toBe(0);
  await project.run("--full-refresh");
  expect(await project.waiting()).toBe(1);
});

test.each([{ address: "file:out.jsonl", replace: true }, "file:out.parquet"])(
  "a replay into %j needs --force, and the next run, which undoes it, leaves the record waiting again",
  async (to) => {
    const project = projectOf({ to });
    await project.run();
    expect(await project.replay()).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/^each run replaces file:out.* give --force.\n$/),
    });
    expect((await project.replay("--to", to.address ?? to)).status).toBe(2);
    expect([(await project.replay("--force")).status, await project.waiting()]).toEqual([0, 0]);
    await project.run();
    expect(await project.waiting()).toBe(1);
    expect((await project.replay("--to", "file:elsewhere.jsonl")).status).toBe(0);
  },
);

test("an observing route's replay sends what its sink refused as it came", async () => {
  const transforms = [{ filter: { sql: "n < 100" } }, { add: { n: { sql: "n * 12" } } }];
  const script = `CREATE TABLE target (n);
    CREATE TRIGGER shut BEFORE INSERT ON target BEGIN SELECT RAISE(ABORT, 'shut'); END`;
  const project = projectOf({ mode: "observe", transforms, to: "sqlite:target" }, script);
  project.write("in.jsonl", lines(...numbered(1, 500)));
  await project.run();
  project.database.exec("DROP TRIGGER shut");
  expect((await project.replay()).status).toBe(0);
  expect(project.database.prepare("SELECT n FROM target").all()).toEqual(numbered(1, 500));
});

test("a replay without the route warns that its transforms are left out", async () => {
  const project = projectOf({ transforms: [{ drop: ["secret"] }] });
  await project.run();
  const flags = ["--from", "file:dlq.jsonl", "--contract", "positive", "--dry-run"];
  expect((await project.command(dlq, "replay", ...flags)).stderr).toContain(
    "only a replay with --route applies",
  );
});

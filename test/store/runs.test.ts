import { hostname } from "node:os";
import { describe, expect, test, vi } from "vitest";
import { StoredRuns } from "../../src/pipeline/history/stored-runs.ts";
import { runRecorder } from "../../src/pipeline/history.ts";
import { Connection } from "../../src/store/connection.ts";
import { open as openMemory } from "../../src/store/databases/memory.ts";
import { storeOptions } from "../../src/store/options.ts";
import { Records } from "../../src/store/records.ts";
import { eventually } from "../weir.js";
import { DAY, NOON, runOf, summaryOf } from "./runs.js";

/** A store in memory, whose `database` a test can watch or break. */
async function stage(pace = {}) {
  const database = { ...(await openMemory("memory:")) };
  const address = { printable: "flaky", open: async () => database, withoutSecrets: (text) => text };
  const records = new Records(new Connection(address, [], true));
  const warnings = [];
  const log = { write: (_level, message) => warnings.push(message) };
  const clock = { now: NOON };
  const given = { heartbeatMs: 5, patienceMs: 60_000, now: () => clock.now, ...pace };
  const recorder = runRecorder({ records }, storeOptions.parse({}), log, given);
  function start(more) {
    const run = { summary: summaryOf("r", { status: "running", ...more }), cancel: vi.fn() };
    const ended = new Promise((resolve) => {
      run.end = (last) => {
        resolve(summaryOf("r", { ...more, ...last }));
        return recorded;
      };
    });
    const recorded = recorder(() => run.summary, ended, run.cancel);
    return run;
  }
  return { database, records, runs: new StoredRuns(records), warnings, clock, start };
}

test("format 1 of a run, its index and its day", async () => {
  const { database, runs } = await stage();
  const watermark = { before: null, after: "7" };
  await runs.save(runOf("r1", { params: { day: "5" }, watermark, sample: ["a record"] }));
  const rowsOf = async (kind) =>
    (await database.scan(kind, { from: "", below: "~", descending: false, limit: 9 })).map(
      ({ key, value }) => [key, JSON.parse(value)],
    );
  const counts = { read: 10, delivered: 7, filtered: 1, rejected: 2, warned: 0 };
  const brief = {
    ...{ weir: 1, id: "r1", pipeline: "users", team: null, status: "succeeded", trigger: "command" },
    ...{ startedBy: null, cancelledBy: null, dryRun: false, params: { day: "5" }, host: hostname() },
    ...{ from: "file:in.csv", to: "file:out.jsonl", dlq: null, seenAt: 1767614400000, durationMs: 1000 },
    ...{ startedAt: "2026-01-05T12:00:00.000Z", finishedAt: "2026-01-05T12:00:01.000Z", counts, error: null },
  };
  expect(await rowsOf("run")).toEqual([
    ["r1 ", { ...brief, rejectedBy: { violation: 2 }, topViolations: [], quality: [], watermark }],
  ]);
  expect(await rowsOf("runindex")).toEqual(
    ["* *", "* succeeded", "users *", "users succeeded"].map((key) => [`${key} 0001767614400000 r1 `, brief]),
  );
  const statuses = {
    running: 0,
    succeeded: 1,
    breached: 0,
    halted: 0,
    failed: 0,
    stopped: 0,
    interrupted: 0,
  };
  const day = { weir: 1, day: "2026-01-05", pipeline: "users", team: null, statuses, dryRuns: 0, counts };
  expect(await rowsOf("runday")).toEqual([
    ["2026-01-05 users  ", { ...day, timed: { runs: 1, totalMs: 1000, longestMs: 1000 } }],
  ]);
});

test("a filtered page reads its own rows, however many other runs there are", async () => {
  const { database, runs } = await stage();
  await runs.save(runOf("old", { at: NOON - DAY, status: "failed" }));
  for (let index = 0; index < 50; index++) await runs.save(runOf(`r${index}`, { at: NOON + index }));
  const scan = vi.spyOn(database, "scan");
  expect((await runs.list({ pipeline: "users", status: "failed" })).items).toMatchObject([{ id: "old" }]);
  expect((await runs.list({ limit: 3 })).items).toHaveLength(3);
  expect(await runs.days(0)).toHaveLength(2);
  expect(scan.mock.settledResults.map(({ value }) => value.length)).toEqual([1, 4, 2]);
});

test("no credential among the parameters is kept, even where an address or an error quotes it", () => {
  const params = { apiKey: "s3/cr3t", url: "https://ada:hunter2@h/x?sig=abc&day=5", author: "ada" };
  const error = { code: "unavailable", message: "s3/cr3t was refused by amqp://tok3n@h" };
  expect(runOf("r", { params, error, from: "https://h/s3%2Fcr3t/x" })).toMatchObject({
    params: { apiKey: "REDACTED", url: "https://ada:REDACTED@h/x?sig=REDACTED&day=5", author: "ada" },
    error: { message: "REDACTED was refused by amqp://REDACTED@h" },
    from: "https://h/REDACTED/x",
  });
});

test("nor is a variable that is named like a credential, wherever it was filled in", () => {
  const env = {
    BOT_TOKEN: "123:abcdef",
    CHAT_WEBHOOK: "https://h/hooks/xyz",
    TOKEN_URL: "https://h/sign-in",
  };
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  const run = runOf("r", { from: "https://h/bot123:abcdef/x", to: env.CHAT_WEBHOOK, dlq: env.TOKEN_URL });
  vi.unstubAllEnvs();
  expect(run).toMatchObject({ from: "https://h/botREDACTED/x", to: "REDACTED", dlq: env.TOKEN_URL });
});

describe("a run's recorder", () => {
  test("saves its start, its progress and its end, and applies the retention", async () => {
    const { runs, start, clock, warnings } = await stage();
    await runs.save(runOf("old", { at: NOON - 91 * DAY }));
    const run = start();
    await eventually(async () =>
      expect(await runs.get("r")).toMatchObject({ status: "running", seenAt: NOON }),
    );
    clock.now += 50_000;
    run.summary = { ...run.summary, counts: { ...run.summary.counts, read: 99 } };
    await eventually(async () =>
      expect(await runs.running(NOON + 100_000, new Set(["r"]))).toMatchObject([
        { seenAt: clock.now, counts: { read: 99 } },
      ]),
    );
    await run.end({ status: "breached" });
    expect([(await runs.list()).items, warnings]).toMatchObject([[{ id: "r", status: "breached" }], []]);
  });

  test("stops the run once when another process asks through the store", async () => {
    const { runs, start, clock } = await stage();
    const run = start();
    await eventually(async () => expect(await runs.askToStop("r", "ada")).toBeDefined());
    for (const _ of [1, 2]) {
      clock.now++;
      await eventually(async () => expect((await runs.get("r")).seenAt).toBe(clock.now));
    }
    await run.end({ status: "stopped" });
    expect([run.cancel.mock.calls.length, (await runs.get("r")).cancelledBy]).toEqual([1, "ada"]);
  });

  test("lets the run end while the store is down, warns once, and saves it when the store is back", async () => {
    const { database, runs, start, warnings } = await stage();
    const down = vi.spyOn(database, "read").mockRejectedValue(new Error("no route to host"));
    await start().end();
    down.mockRestore();
    await eventually(async () => expect((await runs.get("r")).status).toBe("succeeded"));
    expect(warnings).toEqual([
      "the run is not in the history yet: cannot use the store flaky: no route to host",
    ]);
  });

  test("does not wait for a store that never answers", async () => {
    const { database, start, warnings } = await stage({ patienceMs: 10 });
    database.read = () => new Promise(() => {});
    await start().end();
    expect(warnings).toEqual(["the run is not in the history yet: the store is slow to answer"]);
  });

  test("counts a run once when the answer to its end is lost", async () => {
    const { database, runs, start } = await stage();
    const run = start();
    await eventually(async () => expect(await runs.get("r")).toBeDefined());
    const { commit } = database;
    database.commit = async (stamp, writes) => {
      const made = await commit(stamp, writes);
      if (writes.some(({ kind }) => kind === "runday")) throw new Error("the link broke");
      return made;
    };
    await run.end();
    const read = vi.spyOn(database, "read");
    await eventually(() => expect(read).toHaveBeenCalledWith("run", ["r "]));
    expect(await runs.days(0)).toMatchObject([{ statuses: { succeeded: 1 }, counts: { read: 10 } }]);
  });
});

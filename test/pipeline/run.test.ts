import { readdirSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { check } from "../../src/cli/check.js";
import { readConfiguration } from "../../src/cli/configure.js";
import { dlq } from "../../src/cli/dlq.js";
import { doctor } from "../../src/cli/doctor.js";
import { impact } from "../../src/cli/impact.js";
import { infer } from "../../src/cli/infer.js";
import { pipeline } from "../../src/library/pipeline/index.js";
import { StoredRuns } from "../../src/pipeline/history/stored-runs.js";
import { openStore } from "../../src/store/store.js";
import { startPagingApi } from "../services/paging-api.js";
import { eventually } from "../weir.js";
import { lines, numbered, POSITIVE, parsed, plain, projectWith } from "./project.js";

const MIXED = { "in.jsonl": lines(...numbered(1, -2, 3)) };
const one = (changes, files = MIXED, top = {}) => projectWith({ ...top, pipelines: [plain(changes)] }, files);
const withQuality = (quality, more) => ({ "contracts/positive.yaml": { ...POSITIVE, quality, ...more } });
const SQLITE = { sqlite: { path: "data.db" } };
const INCREMENTAL = { address: "sqlite:source", incremental: { field: "id" } };

function databaseOf(project, script) {
  const database = new Sqlite(join(project.path, "data.db"));
  onTestFinished(() => database.close());
  return database.exec(script);
}

/** A table whose second row breaks the contract. */
function withSource(changes, top) {
  const project = one({ from: INCREMENTAL, ...changes }, {}, { ...SQLITE, ...top });
  const script =
    "CREATE TABLE source (id INTEGER PRIMARY KEY, n INTEGER); INSERT INTO source (n) VALUES (1), (-2), (3)";
  return { project, database: databaseOf(project, script) };
}

async function receiver(options) {
  const api = await startPagingApi({ answer: () => 200, ...options });
  onTestFinished(api.stop);
  return api;
}

describe("the end of a run", () => {
  test("the summary accounts for every record, and dead letters alone leave the status at 0", async () => {
    const files = { "in.jsonl": `${lines(...numbered(1, -2, 3, 40))}{oops\n` };
    const project = one({ transforms: [{ filter: { sql: "n < 10" } }] }, files);
    const { status, summary, stderr } = await project.summarize();
    expect([status, stderr]).toEqual([0, ""]);
    expect(summary).toMatchObject({
      ...{ pipeline: "p", team: "web", status: "succeeded", trigger: "command", dryRun: false, error: null },
      ...{ from: "file:in.jsonl", to: "file:out.jsonl", dlq: "file:dlq.jsonl", watermark: null },
      counts: { read: 5, delivered: 2, filtered: 1, rejected: 2, warned: 0 },
      rejectedBy: { violation: 1, malformed: 1 },
      topViolations: [
        { code: "minimum", path: "n", count: 1 },
        { code: "malformed", count: 1 },
      ],
      quality: [{ contract: "positive", version: "1.0.0", report: { messages: 5, invalid: 2 } }],
    });
    expect(project.records("out.jsonl")).toEqual(numbered(1, 3));
  });

  test("a breach gives 1, the records are delivered, and the channel is told once", async () => {
    const hook = await receiver();
    const files = { ...MIXED, ...withQuality({ min_messages: 1, max_violation_rate: 0.1 }) };
    const project = one({}, files, { notify: [{ type: "webhook", url: hook.url, routes: ["p"] }] });
    const { status, stderr } = await project.run("p");
    expect(status).toBe(1);
    expect(stderr).toContain("  BREACH    the violation rate is 33.3333%, above its limit of 10%\n");
    expect(stderr).toMatch(
      /p breached a threshold in .*: 3 read, 2 delivered, 0 filtered, 1 rejected \(1 violation\)\n$/,
    );
    expect([project.records("out.jsonl"), hook.requests.length]).toEqual([numbered(1, 3), 1]);
  });

  test("quality is that of the whole run: a bad start is no breach, and a key repeats however late", async () => {
    const hook = await receiver();
    const records = [...Array(50).fill(-1), ...Array.from({ length: 5000 }, (_, n) => n), 0];
    const quality = {
      window: "1s",
      min_messages: 1,
      max_violation_rate: 0.015,
      duplicates: { key: "n", max_rate: 0.5 },
    };
    const slow = "export default (r) => (r.n === 4500 ? new Promise((go) => setTimeout(go, 1100, r)) : r);";
    const project = one(
      { transforms: [{ function: "./slow.mjs" }] },
      { "in.jsonl": lines(...numbered(...records)), "slow.mjs": slow, ...withQuality(quality) },
      { notify: [{ type: "webhook", url: hook.url }] },
    );
    const { status, summary } = await project.summarize();
    expect(summary.quality[0].report).toMatchObject({ messages: 5051, invalid: 50, duplicateRate: 1 / 5001 });
    expect([status, hook.requests]).toEqual([0, []]);
  });

  test("each of two contracts has its report, and the second's threshold counts too", async () => {
    const small = {
      name: "small",
      version: "2.0.0",
      schema: { properties: { m: { maximum: 2 } } },
      quality: { max_violations: 0 },
    };
    const changes = { transforms: [{ rename: { n: "m" } }], output_contract: "small" };
    const { status, summary } = await one(changes, { ...MIXED, "contracts/small.yaml": small }).summarize();
    expect([status, summary.team]).toEqual([1, null]);
    expect(summary.quality).toMatchObject([
      { contract: "positive", report: { messages: 3, invalid: 1 } },
      {
        contract: "small",
        report: { messages: 2, invalid: 1 },
        thresholds: [{ threshold: "max_violations", status: "breached" }],
      },
    ]);
  });

  test("on_breach: pause halts it", async () => {
    const files = {
      ...MIXED,
      ...withQuality({ min_messages: 1, max_violation_rate: 0.1, on_breach: "pause" }),
    };
    const { status, summary } = await one({}, files).summarize();
    expect([status, summary.status]).toEqual([1, "halted"]);
    expect(summary.error.message).toMatch(/^positive is in breach: the violation rate/);
  });

  test("a pause for a window's breach is told to the channel, though the whole run is within the limit", async () => {
    const hook = await receiver();
    const quality = { window: "1s", min_messages: 1, max_violation_rate: 0.1, on_breach: "pause" };
    const project = projectWith({}, withQuality(quality));
    onTestFinished(() => vi.useRealTimers());
    vi.useFakeTimers({ toFake: ["Date"] });
    // The second batch comes when the first has left the window.
    const later = ({ n }) => n === 1000 && vi.setSystemTime(Date.now() + 5000);
    const { result } = await pipeline("p", {
      folder: project.path,
      notify: [{ type: "webhook", url: hook.url }],
    })
      .from(numbered(...Array(1001).keys(), -1))
      .check("positive")
      .to((records) => records.forEach(later))
      .run({ onViolation: "collect" })
      .catch((error) => error);
    expect(result).toMatchObject({ status: "halted", quality: [{ report: { breaches: [] } }] });
    expect(hook.requests).toHaveLength(1);
  });

  test("a wait that the source asks for does not count towards give_up_after", async () => {
    const busy = { status: 429, headers: { "retry-after": "1" } };
    const api = await startPagingApi({ records: numbered(1), faults: [busy] });
    onTestFinished(api.stop);
    const from = { address: `${api.url}/link`, paging: { by: "link" } };
    const { summary } = await one({ from, give_up_after: "700ms" }).summarize();
    expect(summary).toMatchObject({ status: "succeeded", counts: { read: 1 } });
    expect(summary.durationMs).toBeGreaterThanOrEqual(990);
  });

  test("standard input, which keeps nothing, is given up only if that is asked for", async () => {
    const patience = async (flags) =>
      (await readConfiguration({ to: "file:out.jsonl", ...flags })).config.routes[0].giveUpAfterMs;
    expect(await patience({ from: "file:-" })).toBe(Infinity);
    expect(await patience({ from: "file:-", giveUpAfter: "1m" })).toBe(60_000);
    expect(await patience({ from: "file:in.jsonl" })).toBe(300_000);
  });

  test("a signal before the configuration is read gives a job 2, and a sidecar 0", async () => {
    const stream = plain({ from: { address: "file:in.jsonl", follow: true } });
    for (const [project, status] of [
      [one(), 2],
      [projectWith({ routes: [stream] }, MIXED), 0],
    ]) {
      const running = project.run();
      const deadline = vi.spyOn(globalThis, "setTimeout").mockReturnValueOnce({ unref() {} });
      project.signal();
      deadline.mockRestore();
      expect(await running).toEqual({ status, stdout: "", stderr: "" });
    }
  });

  test("a sink that stays down is given up, with 2", async () => {
    const sink = await receiver({ answer: () => 503 });
    const { status, summary, stderr } = await one({ to: sink.url }).summarize("--give-up-after", "500ms");
    expect([status, summary.status, summary.counts.read]).toEqual([2, "failed", 0]);
    expect(summary.error.message).toMatch(/^gave up after 0.5s \(give_up_after\): .*503/);
    expect(stderr).toMatch(/^p: waiting: .*503/);
  });

  test("a sink that comes back in time is waited for", async () => {
    const sink = await receiver({ faults: [503, 503] });
    const { status, summary } = await one({ to: sink.url }).summarize();
    expect([status, summary.counts.delivered]).toEqual([0, 2]);
  });

  test("a signal lets the batch in flight finish, gives 2, and starts no other pipeline", async () => {
    const held = [];
    const sink = await receiver({ answer: () => new Promise((answer) => held.push(answer)) });
    const project = projectWith(
      { pipelines: [plain({ to: sink.url }), plain({ name: "q" })] },
      { "in.jsonl": lines({ n: 1 }) },
    );
    const running = project.summarize();
    await eventually(() => expect(held).toHaveLength(1));
    project.signal();
    held[0](200);
    const { status, summaries } = await running;
    expect(status).toBe(2);
    expect(summaries).toMatchObject([{ status: "stopped", counts: { delivered: 1 } }]);
  });

  test("a run that does not finish says that its staged file was not written", async () => {
    const project = one({ to: "file:out.parquet", on_violation: "halt" });
    const { summary } = await project.summarize();
    expect(summary.error.message).toMatch(/minimum at n\. Nothing was published to file:out.parquet$/);
    expect(readdirSync(project.path).filter((name) => name.includes("out"))).toEqual([]);
  });

  test("a run that rejects every record keeps the last result, and its dead letters", async () => {
    const to = { address: "file:out.jsonl", replace: true };
    const project = one({ to, dlq: "file:dlq/", transforms: [{ filter: { sql: "n < 10" } }] });
    const runWith = async (...numbers) => {
      project.write("in.jsonl", lines(...numbered(...numbers)));
      const { status, summary } = await project.summarize();
      return [status, summary.error?.message, project.records("out.jsonl")];
    };
    expect(await runWith(1)).toEqual([0, undefined, numbered(1)]);
    const spared = "every record was rejected, so file:out.jsonl was not replaced";
    expect(await runWith(-1, -2)).toEqual([1, spared, numbered(1)]);
    const [part] = readdirSync(join(project.path, "dlq"));
    expect(project.records(`dlq/${part}`)).toHaveLength(2);

    expect(await runWith(-1, 20)).toEqual([0, undefined, []]);
    expect(await runWith(2)).toEqual([0, undefined, numbered(2)]);
    expect(await runWith()).toEqual([0, undefined, []]);
  });

  test("with a store, it is recorded there, and so is its watermark", async () => {
    const { project } = withSource({}, { store: { address: "sqlite:weir.db" } });
    const { summary } = await project.summarize();
    const store = openStore(`sqlite:${join(project.path, "weir.db")}`);
    onTestFinished(() => store.close());
    expect(JSON.stringify(await new StoredRuns(store.records).get(summary.id))).toContain(
      '"status":"succeeded"',
    );
    expect((await project.summarize()).summary.counts.read).toBe(0);
    expect(readdirSync(project.path)).not.toContain(".weir");
  });
});

describe("bad records", () => {
  test("halt needs no dlq, delivers what came before, and names the place", async () => {
    const project = one({ on_violation: "halt", dlq: undefined });
    const { status, summary } = await project.summarize();
    expect([status, summary.error.message]).toEqual([
      1,
      "halted at file:in.jsonl line 2: violation: minimum at n",
    ]);
    expect(project.records("out.jsonl")).toEqual(numbered(1));
  });

  test("collect prints the dead letters, and a dlq gets them too", async () => {
    const project = one();
    const { status, stdout } = await project.run("--on-violation", "collect");
    expect(parsed(stdout)).toMatchObject([{ reason: "violation", original_payload: '{"n":-2}' }]);
    expect([status, project.read("dlq.jsonl")]).toEqual([0, stdout]);
  });

  test.each([
    ["halt", 1, "halted", []],
    ["collect", 0, "succeeded", ["rejected_by_sink"]],
  ])("a row that the sink refuses follows %s", async (on_violation, exit, ending, reasons) => {
    const project = one(
      { on_violation, contract: undefined, dlq: undefined, to: "sqlite:target" },
      MIXED,
      SQLITE,
    );
    databaseOf(project, "CREATE TABLE target (n INTEGER CHECK (n > 0))");
    const { status, summary, summaries } = await project.summarize();
    expect([status, summary.status, summaries.slice(0, -1).map(({ reason }) => reason)]).toEqual([
      exit,
      ending,
      reasons,
    ]);
    if (exit === 1)
      expect(summary.error.message).toMatch(
        /^halted at file:in.jsonl line 2: rejected_by_sink: sqlite:target refused/,
      );
  });

  test("the summary says why the sink refused rows, and the run's record does not", async () => {
    const files = { "in.jsonl": lines(...numbered(1, -2, 1, -3, -4, 1)) };
    const project = one({ contract: undefined, to: "sqlite:target" }, files, SQLITE);
    databaseOf(project, "CREATE TABLE target (n INTEGER UNIQUE CONSTRAINT positive CHECK (n > 0))");
    expect((await project.run()).stderr).toMatch(
      /^Refused by sqlite:target:\n {2}3 {2}.*CHECK.*positive.*\n {2}2 {2}.*UNIQUE.*target.n.*\np succeeded/m,
    );
    expect(JSON.stringify(await project.summarize())).not.toContain("UNIQUE");
  });

  test("a watermark does not pass what a filter left for another value of a parameter", async () => {
    const transforms = [
      { add: { wanted: { sql: "id = CAST(:id AS INTEGER)" } } },
      { filter: { sql: "wanted" } },
    ];
    const { project } = withSource({ contract: undefined, params: { id: {} }, transforms });
    for (const id of [3, 1]) await project.run("--param", `id=${id}`);
    expect(project.records("out.jsonl").map(({ id }) => id)).toEqual([3, 1]);
  });

  test("a watermark never passes a collected record that no dlq has, and moves once that is mended", async () => {
    const { project, database } = withSource({ on_violation: "collect", dlq: undefined });
    const first = await project.summarize();
    expect(first.summary.watermark).toEqual({ before: null, after: null });
    expect(first.stderr).toContain("the watermark stays before the first rejected record");
    database.exec("UPDATE source SET n = 2 WHERE n < 0");
    expect((await project.summarize()).summary.counts).toMatchObject({ read: 3, rejected: 0 });
    expect((await project.summarize()).summary.counts.read).toBe(0);
  });

  test("what a filter passes over for one value of a parameter is read for another", async () => {
    const { project } = withSource({
      params: { n: {} },
      transforms: [{ filter: { sql: "n = CAST(:n AS INTEGER)" } }],
    });
    for (const n of [1, 3, 3]) expect((await project.summarize("--param", `n=${n}`)).status).toBe(0);
    expect(project.records("out.jsonl").map(({ id }) => id)).toEqual([1, 3]);
  });

  test("after a halt the next run meets the same record", async () => {
    const { project } = withSource({ on_violation: "halt" });
    for (const _run of [1, 2]) expect((await project.summarize()).summary.status).toBe("halted");
  });
});

describe("watermarks", () => {
  test("a second run reads only what is new, and --full-refresh everything", async () => {
    const { project, database } = withSource();
    const { after } = (await project.summarize()).summary.watermark;
    database.exec("INSERT INTO source (n) VALUES (4)");
    expect((await project.summarize()).summary).toMatchObject({
      counts: { read: 1 },
      watermark: { before: after },
    });
    expect((await project.run()).stderr).toMatch(/^Watermark: stays at /);
    expect((await project.summarize("--full-refresh")).summary.counts.read).toBe(4);
  });

  test("a route whose source ends is a run too", async () => {
    const { project } = withSource();
    project.write("weir.yaml", {
      ...SQLITE,
      log: { level: "silent" },
      routes: [plain({ from: INCREMENTAL })],
    });
    const reads = async (...args) => (await project.summarize(...args)).summary.counts.read;
    expect([await reads(), await reads(), await reads("--full-refresh"), await reads("p")]).toEqual([
      3, 0, 3, 0,
    ]);
  });

  test("such a route gives 1 for a breach, and takes no port that was not chosen", async () => {
    const files = { ...MIXED, ...withQuality({ max_violations: 0 }) };
    // No socket can be bound to this host.
    const http = { host: "not a host" };
    const { status, summary } = await projectWith(
      { http, log: { level: "silent" }, routes: [plain()] },
      files,
    ).summarize();
    expect([status, summary.status]).toEqual([1, "breached"]);
  });
});

describe("a dry run", () => {
  const entriesOf = ({ path }) => readdirSync(path, { recursive: true }).sort();

  test("creates nothing, moves no watermark, and checks the sinks", async () => {
    const to = { address: "sqlite:target", create: true };
    const { project, database } = withSource({ to }, { store: { address: "sqlite:weir.db" } });
    const before = entriesOf(project);
    const { status, summary } = await project.summarize("--dry-run");
    expect([status, entriesOf(project)]).toEqual([0, before]);
    expect(summary).toMatchObject({
      ...{ dryRun: true, counts: { read: 3, delivered: 2, rejected: 1 }, sample: numbered(1, 3) },
      checks: [{ role: "to" }, { role: "dlq" }],
    });
    expect(database.prepare("SELECT name FROM sqlite_master").pluck().all()).toEqual(["source"]);
    expect((await project.summarize()).summary.counts.read).toBe(3);
    expect((await project.summarize("--dry-run")).summary.counts.read).toBe(0);
  });

  test("shows five records, without personal data under whatever name", async () => {
    const schema = { properties: { n: {}, email: { pii: true } } };
    const records = Array.from({ length: 3000 }, (_, n) => ({ n, email: "ada@example.com" }));
    const project = one(
      { transforms: [{ rename: { email: "contact" } }] },
      { "in.jsonl": lines(...records), ...withQuality(undefined, { schema }) },
    );
    const { stdout, stderr } = await project.run("--dry-run", "--limit", "2500");
    expect(parsed(stdout)).toEqual([0, 1, 2, 3, 4].map((n) => ({ n, contact: "REDACTED" })));
    expect(stderr).toContain(": 2,500 read, 2,500 to deliver");
  });

  test("halts where the run would, also at its limit", async () => {
    const { status, summary } = await one({ on_violation: "halt" }).summarize("--dry-run", "--limit", "2");
    expect([status, summary.status]).toEqual([1, "halted"]);
  });

  test("fails if a sink could not be written", async () => {
    const { status, summary } = await one({ to: "file:contracts" }).summarize("--dry-run");
    expect([status, summary.sample]).toEqual([2, numbered(1, 3)]);
    expect(summary.error.message).toMatch(/^to: cannot write contracts/);
  });
});

describe("several pipelines", () => {
  const second = plain({ name: "second", from: "file:out.jsonl", to: "file:last.jsonl" });
  const names = ({ summaries }) => summaries.map(({ pipeline }) => pipeline);

  test("feeders come first, and one whose feeder did not finish is not run", async () => {
    const project = projectWith({ pipelines: [second, plain()] }, MIXED);
    expect(names(await project.summarize())).toEqual(["p", "second"]);
    expect(project.records("last.jsonl")).toEqual(numbered(1, 3));
    const halted = await project.summarize("--on-violation", "halt");
    expect([halted.status, names(halted)]).toEqual([1, ["p"]]);
    expect(halted.stderr).toBe("second was not run: it reads what p writes, which did not finish\n");
  });

  test("nor is one whose feeder rejected everything, and so kept its last result", async () => {
    const first = plain({ to: { address: "file:out.jsonl", replace: true } });
    const files = { "in.jsonl": lines({ n: -1 }), "out.jsonl": lines({ n: 1 }) };
    const ran = await projectWith({ pipelines: [second, first] }, files).summarize();
    expect([ran.status, names(ran)]).toEqual([1, ["p"]]);
  });

  test.each([
    ["a parameter", { params: { day: {} } }, []],
    ["a value that fits", { params: { day: { pattern: "[0-9]+" } } }, ["--param", "day=monday"]],
    ["a variable", { from: "file:${WEIR_TEST_UNSET_FROM}" }, []],
  ])("what the last run left is not read when its feeder lacks %s", async (_what, changes, args) => {
    const project = projectWith({ pipelines: [second, plain(changes)] }, { "out.jsonl": lines({ n: 1 }) });
    const ran = await project.summarize(...args);
    expect([ran.status, names(ran)]).toEqual([2, []]);
    expect(ran.stderr).toContain("second was not run: it reads what p writes, which did not finish\n");
  });

  test("a dozen leave no listeners behind", async () => {
    const warned = vi.spyOn(process, "emitWarning");
    onTestFinished(() => warned.mockRestore());
    const pipelines = Array.from({ length: 12 }, (_, n) => plain({ name: `p${n}`, contract: undefined }));
    expect(names(await projectWith({ pipelines }, MIXED).summarize())).toHaveLength(12);
    expect(warned).not.toHaveBeenCalled();
  });

  test("a parameter's default in the wrong place is told where to go", async () => {
    expect((await one({ params: { day: "1" } }).run()).stderr).toContain(
      "params.day must be a mapping, such as { default: VALUE }.",
    );
  });

  test.each([
    [
      ["--param", "day=1"],
      "--param is for a pipeline. A route takes its values from variables, as ${NAME}.\n",
    ],
    [
      ["--full-refresh"],
      "--full-refresh is for a pipeline, or a source that ends. These routes read streams.\n",
    ],
  ])("%j is refused for streams", async (args, stderr) => {
    const routes = [plain({ from: { address: "file:in.jsonl", follow: true } })];
    expect(await projectWith({ routes }, MIXED).run(...args)).toMatchObject({ status: 2, stderr });
  });

  test("what one lacks stops no other, and a route's variables are not needed", async () => {
    const project = projectWith(
      {
        postgres: { url: "${WEIR_TEST_UNSET_URL}" },
        routes: [plain({ name: "r", from: "${WEIR_TEST_UNSET_FROM}" })],
        pipelines: [
          plain({ name: "a", to: "postgres:t" }),
          plain({ name: "b", params: { day: {} } }),
          plain(),
        ],
      },
      MIXED,
    );
    expect((await project.run("p")).status).toBe(0);
    const all = await project.summarize("a", "b", "p");
    expect([all.status, names(all)]).toEqual([2, ["p"]]);
    expect(all.stderr).toMatch(
      /^weir.yaml:3:12 {2}WEIR_TEST_UNSET_URL is not set.*\nb needs the parameter day\.\n$/,
    );
  });

  test.each([
    [["q"], 'weir.yaml has no pipeline named "q".'],
    [["--param", "day"], "--param must be NAME=VALUE."],
    [["--param", "dya=1"], 'there is no parameter "dya". Did you mean "day"?'],
    [["--param", "day=1", "--param", "day=2"], "--param day is given twice."],
    [["--limit", "2"], "--limit is for --dry-run."],
    [["--dry-run", "--limit", "few"], "the limit must be a whole number from 1."],
    [["--on-violation", "stop"], "weir:  --on-violation must be dlq, halt or collect."],
  ])("%j is refused", async (args, said) => {
    const { status, stderr } = await one({ params: { day: { default: "1" } } }).run(...args);
    expect([status, stderr.slice(0, said.length)]).toEqual([2, said]);
  });
});

describe("the other commands", () => {
  const DAILY = { params: { day: {} }, from: "file:${day}.jsonl", dlq: "file:dlq-${day}.jsonl" };
  const files = { "monday.jsonl": MIXED["in.jsonl"] };

  test("weir check loads a pipeline without its parameters, and finds a missing contract", async () => {
    const transforms = [{ filter: { sql: "CAST(:day AS DATE) < CURRENT_DATE" } }];
    expect(await one({ ...DAILY, transforms }).command(check)).toMatchObject({
      status: 0,
      stderr: "1 contract and 1 pipeline checked\n",
    });
    expect(await one({ contract: "positiv" }).command(check)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/^weir.yaml:5:19 {2}there is no contract named "positiv"/),
    });
  });

  test("weir doctor checks it once it has them", async () => {
    const project = one(DAILY, files);
    expect((await project.command(doctor)).stdout).toBe(
      "pipeline p\n  warning  not checked without --param day=VALUE\n",
    );
    expect((await project.command(doctor, "--param", "day=monday")).stdout).toContain(
      "  ok       from  can read monday.jsonl\n",
    );
    expect((await project.command(doctor, "--param", "day=sunday")).status).toBe(2);
  });

  test("weir dlq reads and replays its dead letters", async () => {
    const project = one(DAILY, files);
    await project.run("--param", "day=monday");
    const of = ["--route", "p", "--param", "day=monday"];
    expect((await project.command(dlq, "summary", ...of)).stdout).toMatch(/^1 .*positive@1.0.0 .*minimum/);
    project.write("contracts/positive.yaml", { ...POSITIVE, schema: {} });
    expect((await project.command(dlq, "replay", ...of)).status).toBe(0);
    expect(project.records("out.jsonl")).toEqual(numbered(1, 3, -2));
  });

  test("weir infer and weir impact bind its parameters, and read past its watermark", async () => {
    const from = { ...INCREMENTAL, query: "SELECT id, n FROM source WHERE id >= :least" };
    const { project } = withSource({ params: { least: {} }, from });
    const of = ["--route", "p", "--param", "least=2"];
    expect((await project.summarize(...of.slice(2))).summary.counts.read).toBe(2);
    expect((await project.command(infer, ...of)).stdout).toContain("Inferred from 2 samples");
    const { stdout } = await project.command(impact, "positive", ...of, "--json");
    expect(JSON.parse(stdout)).toMatchObject({ judged: 2, proposed: { rejected: 1 } });
  });

  test("flags without a contract make a plain copy, which halts at what it cannot read", async () => {
    const project = projectWith({}, { "in.jsonl": `${MIXED["in.jsonl"]}{oops\n` });
    const flags = ["--from", "file:in.jsonl", "--to", "file:out.jsonl", "--log-level", "silent"];
    const { status, summary } = await project.summarize(...flags);
    expect([status, summary.status, project.records("out.jsonl")]).toEqual([1, "halted", numbered(1, -2, 3)]);
  });

  test("one route from flags takes a database from a flag", async () => {
    const { project } = withSource();
    const flags = [
      "--contract",
      "positive",
      "--from",
      "sqlite:source",
      "--sqlite",
      "data.db",
      "--to",
      "file:out.jsonl",
    ];
    const { status, summary } = await project.summarize(
      ...flags,
      "--on-violation",
      "halt",
      "--log-level",
      "silent",
    );
    expect([status, summary.counts.delivered]).toEqual([1, 1]);
  });
});

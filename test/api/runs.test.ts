import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { afterAll, describe, expect, test } from "vitest";
import { checkPipeline } from "../../src/api/pipeline-check.ts";
import { maskSource } from "../../src/api/pipeline-masking.ts";
import { loadConfig } from "../../src/config/config.ts";
import { SILENCE_MS, StoredRuns } from "../../src/pipeline/history/stored-runs.ts";
import { startPagingApi } from "../services/paging-api.js";
import { describeSqlite } from "../services/sqlite.js";
import { runOf } from "../store/runs.js";
import { storeAt } from "../store/stage.js";
import { eventually, folderWith, spawnWeir } from "../weir.js";
import { fileRoute } from "./client.js";
import { MANY, PIPELINE_FILES, PIPELINES, USERS } from "./pipelines.js";
import { sharedSidecar, tokens } from "./served.js";

const STORE = "memory:api-runs";
const config = { ...PIPELINES, http: { api: { tokens } }, routes: [fileRoute("stream", "users@^1")] };
const faultOf = ({ status, body }) => [status, body.detail];

async function ended(api, { body: { id, detail } }) {
  expect(detail).toBeUndefined();
  return eventually(async () => {
    const { body } = await api.get(`/runs/${id}`);
    expect(body.status).not.toBe("running");
    return body;
  });
}

/** The process is busy with a pipeline until the store has its end. */
const started = (api, name, body) =>
  eventually(async () => {
    const answer = await api.post(`/pipelines/${name}/runs`, body);
    expect(answer.status, answer.text).not.toBe(409);
    return answer;
  });
const ran = async (api, name, body) => ended(api, await started(api, name, body));

describe.each([
  ["with a store", { address: STORE }],
  ["without a store", undefined],
])("runs, %s", (_, store) => {
  const weir = sharedSidecar({ ...config, store }, { files: PIPELINE_FILES });
  const [admin, reader, web, checkout] = ["admin", "reader", "web", "checkout"].map(weir.as);

  test("a dry run writes nothing, and a real one is listed, summed and audited", async () => {
    const counts = { read: 5, delivered: 3, filtered: 1, rejected: 1, warned: 0 };
    expect(await ran(admin, "users", { dryRun: true })).toMatchObject({ status: "succeeded", counts });
    expect(existsSync(weir.pathOf("users.out.jsonl"))).toBe(false);

    const good = await ran(web, "users");
    expect(good).toMatchObject({
      ...{ status: "succeeded", trigger: "api", startedBy: "web", params: { day: "2026-01-05" }, counts },
      ...{ from: "file:users-2026-01-05.jsonl", rejectedBy: { violation: 1 }, error: null },
      topViolations: [{ code: "type", path: "age", count: 1 }],
      quality: [
        { contract: "raw-users", report: { messages: 5, violationRate: 0.2 } },
        { contract: "users" },
      ],
    });
    expect(weir.lines("users.out.jsonl")).toHaveLength(3);
    const bad = await ran(admin, "users", { params: { day: "2026-01-06" } });
    const lost = await ran(admin, "users", { params: { day: "1999" } });
    expect([bad.status, lost.status, lost.error.code]).toEqual(["breached", "failed", "not_found"]);

    const idsOf = async (query) => (await reader.get(`/runs?${query}`)).body.items.map(({ id }) => id);
    const first = await reader.get("/runs?limit=2");
    expect(first.body.items.map(({ id }) => id)).toEqual([lost.id, bad.id]);
    expect(await idsOf(`limit=1&cursor=${first.body.next}`)).toEqual([good.id]);
    expect(await idsOf("pipeline=users&status=succeeded&dryRun=false")).toEqual([good.id]);
    expect(await idsOf(`since=${bad.startedAt}&until=${lost.startedAt}`)).toEqual([bad.id]);
    expect(await idsOf("until=2001-01-05")).toEqual([]);
    expect(await idsOf("pipeline=*")).toEqual([]);

    const { overall, pipelines, days } = (await reader.get("/runs/stats?days=3")).body;
    expect(overall).toMatchObject({
      ...{ runs: 3, dryRuns: 1, successRate: 1 / 3, statuses: { succeeded: 1, breached: 1, failed: 1 } },
      counts: { read: 7, delivered: 4, filtered: 1, rejected: 2 },
      meanDurationMs: Math.round((good.durationMs + bad.durationMs) / 2),
      longestDurationMs: Math.max(good.durationMs, bad.durationMs),
    });
    expect(pipelines).toEqual([{ pipeline: "users", ...overall }]);
    expect([days.length, days[0].successRate, days[1].runs + days[2].runs]).toEqual([3, null, 3]);

    expect((await reader.get("/pipelines/users")).body).toMatchObject({
      source: USERS,
      masked: false,
      lastRun: lost,
    });
    const { items } = (await reader.get("/audit?route=users")).body;
    expect(items[2]).toMatchObject({ actor: "web", action: "started", detail: `run: ${good.id}` });
    expect(JSON.stringify([good, bad, first.body])).not.toContain("payload");
  });

  test("a run shows its progress, keeps a second from starting, and can be cancelled", async () => {
    const params = { gate: weir.pathOf("open") };
    const answer = await started(admin, "slow", { params });
    const { id } = answer.body;
    await eventually(async () =>
      expect((await reader.get(`/runs/${id}`)).body.counts.read).toBeGreaterThan(0),
    );
    expect((await reader.get("/runs?status=running")).body.items).toMatchObject([{ id, finishedAt: null }]);
    expect((await reader.get("/pipelines/slow")).body.running).toBe(id);
    expect(faultOf(await admin.post("/pipelines/slow/runs", { params }))).toEqual([
      409,
      "slow is running. Wait for that run, or cancel it",
    ]);
    expect((await reader.post(`/runs/${id}/cancel`)).status).toBe(403);
    expect((await admin.post(`/runs/${id}/cancel`)).body.cancelledBy).toBe("admin");
    writeFileSync(params.gate, "");
    const { status, counts } = await ended(admin, answer);
    expect([status, counts.read < MANY]).toEqual(["stopped", true]);
    expect((await reader.get("/runs?status=stopped")).body.items).toMatchObject([
      { id, cancelledBy: "admin" },
    ]);
    expect(faultOf(await admin.post(`/runs/${id}/cancel`))).toEqual([409, "this run has ended"]);
    expect((await reader.get("/audit")).body.items[0]).toMatchObject({ action: "cancelled", route: "slow" });
  });

  if (!store) return;

  test("a team's token has only its own pipelines and runs, and a reader starts none", async () => {
    const { id } = await ran(admin, "users");
    expect((await web.get("/pipelines")).body.items.map(({ name }) => name)).toEqual(["users"]);
    expect((await web.get("/runs/stats")).body.pipelines.map(({ pipeline }) => pipeline)).toEqual(["users"]);
    for (const path of ["/pipelines", "/runs"]) expect((await checkout.get(path)).body.items).toEqual([]);
    const refused = [
      await checkout.get("/pipelines/users"),
      await checkout.post("/pipelines/users/runs", {}),
      await checkout.get(`/runs/${id}`),
      await checkout.post(`/runs/${id}/cancel`),
      await reader.post("/pipelines/users/runs", { dryRun: true }),
    ];
    expect(refused.map(({ status }) => status)).toEqual([404, 404, 404, 404, 403]);
  });

  test("no request supplies or changes an address, a query or a function", async () => {
    const runs = async () => (await admin.get("/runs")).body.items.length;
    const before = await runs();
    const mine = `name: users\nfrom: file:many.jsonl\nto: file:mine.jsonl\ndlq: file:mine.dlq\n`;
    const keys = { from: "file:many.jsonl", to: "file:mine.jsonl", dlq: "file:mine.dlq", query: "select 1" };
    const others = { transforms: [{ function: "./gate.js#pass" }], source: mine, override: keys };
    for (const [key, value] of Object.entries({ ...keys, ...others })) {
      expect((await admin.post("/pipelines/users/runs", { [key]: value })).status, key).toBe(400);
      const asParam = await started(admin, "users", { params: { [key]: String(value) } });
      expect(faultOf(asParam)).toEqual([422, expect.stringContaining(`users has no parameter "${key}"`)]);
    }
    expect(faultOf(await started(admin, "users", { params: { day: "/../many" } }))).toEqual([
      422,
      "the parameter day of users must match [0-9-]+.",
    ]);
    expect((await admin.post(`/pipelines/${encodeURIComponent("./users.yaml")}/runs`, {})).status).toBe(404);
    expect((await admin.call("PUT", "/pipelines/users", { source: mine })).status).toBe(405);
    expect((await admin.post("/pipelines/check", { source: mine })).body).toEqual({
      valid: true,
      problems: [],
    });
    expect(await runs()).toBe(before);

    expect(await ran(admin, "users")).toMatchObject({
      from: "file:users-2026-01-05.jsonl",
      to: "file:users.out.jsonl",
    });
    expect(existsSync(weir.pathOf("mine.jsonl"))).toBe(false);
  });

  test("a pipeline is shown with its variables unfilled and its secrets masked", async () => {
    const [list, one] = [await reader.get("/pipelines"), await reader.get("/pipelines/hook")];
    expect(one.body).toMatchObject({
      source: `name: hook\n${PIPELINE_FILES["hook.yaml"].replaceAll("typed-secret", "${REDACTED}")}`,
      ...{ masked: true, to: "http://ada:REDACTED@${WEIR_TEST_NOT_SET}/hook", lastRun: null },
      params: [{ name: "token", default: "REDACTED", secret: true }],
      problems: [expect.stringContaining("WEIR_TEST_NOT_SET is not set")],
    });
    const refused = await admin.post("/pipelines/hook/runs", {});
    expect(faultOf(refused)).toEqual([409, expect.stringContaining("WEIR_TEST_NOT_SET is not set")]);
    expect(list.text + one.text + refused.text).not.toContain("typed-secret");
  });

  test("another process's run keeps this one from starting, takes a cancel, and is interrupted once silent", async () => {
    const stored = new StoredRuns(storeAt(STORE).records);
    const elsewhere = (seenAt) => ({
      ...runOf("other", { at: 1e12, seenAt, status: "running" }),
      host: "far",
    });
    await stored.save(elsewhere(Date.now()));
    expect(faultOf(await admin.post("/pipelines/users/runs", {}))).toEqual([
      409,
      "users is running on far, as run other. If that process has died, try again in a minute",
    ]);
    await admin.post("/runs/other/cancel");
    expect((await stored.get("other")).cancelledBy).toBe("admin");
    await stored.save(elsewhere(Date.now() - 61_000));
    expect((await reader.get("/runs/other")).body).toMatchObject({ status: "interrupted", finishedAt: null });
    expect((await ran(admin, "users")).status).toBe("succeeded");
  });
});

test("a masked copy of a pipeline is refused, so that it neither sends nor writes the mask", async () => {
  const text = `from: { address: "http://127.0.0.1/users", auth: { type: bearer, token: typed } }
transforms: [add: { session: web }]
to: file:out.jsonl
on_violation: halt`;
  const { path } = folderWith({ "copy.yaml": maskSource(text), "weir.yaml": { pipelines: ["copy.yaml"] } });
  const whole = await loadConfig(`${path}/weir.yaml`, {});
  expect(() => whole.pipelines[0].configure(whole, {})).toThrow(
    /:1:\d+ +REDACTED is not set.*:2:\d+ +REDACTED is not set/s,
  );
});

describe("an incremental pipeline", async () => {
  const source = await startPagingApi({
    records: [{ updated_at: 7 }, { updated_at: 9 }],
    token: "typed-secret",
  });
  afterAll(() => source.stop());
  const from = {
    ...{ address: `${source.url}/all`, auth: { type: "bearer", token: "typed-secret" } },
    incremental: { field: "updated_at", param: "since" },
  };
  const pipelines = [{ name: "feed", from, to: "file:feed.jsonl", dlq: "file:feed.dlq" }];
  const weir = sharedSidecar(
    { ...config, pipelines, store: { address: "memory:" } },
    { files: PIPELINE_FILES },
  );

  test("shows its watermark, and reads from the start only when asked", async () => {
    const admin = weir.as("admin");
    const runs = [
      await ran(admin, "feed"),
      await ran(admin, "feed"),
      await ran(admin, "feed", { fullRefresh: true }),
    ];
    expect(runs.map(({ counts, watermark }) => [counts.read, watermark.before, watermark.after])).toEqual([
      [2, null, "9"],
      [0, "9", "9"],
      [2, null, "9"],
    ]);
    const { body, text } = await admin.get("/pipelines/feed");
    expect(body).toMatchObject({ incremental: true, watermark: "9", masked: true });
    expect(text).not.toContain("typed-secret");
  });
});

describe("runs, while the store is down", async () => {
  const hangingUp = createServer((socket) => socket.destroy());
  await once(hangingUp.listen(0, "127.0.0.1"), "listening");
  afterAll(() => void hangingUp.close());
  const store = { address: `postgres://weir@127.0.0.1:${hangingUp.address().port}/weir` };
  const weir = sharedSidecar({ ...config, store }, { files: PIPELINE_FILES });

  test("a pipeline is listed, started and followed, and the history says that it is unavailable", async () => {
    const admin = weir.as("admin");
    const { id, status } = await ran(admin, "users");
    expect([status, weir.lines("users.out.jsonl").length]).toEqual(["succeeded", 3]);
    expect((await admin.get("/pipelines")).body.items[0].lastRun.id).toBe(id);
    expect(faultOf(await admin.get("/runs"))).toEqual([503, expect.stringContaining("cannot use the store")]);
  });
});

describeSqlite("a run of the command", () => {
  test("is in the store while it goes on, and is taken for interrupted after a kill", async () => {
    const cwd = folderWith({
      ...PIPELINE_FILES,
      "weir.yaml": { ...PIPELINES, store: { address: "sqlite:weir.db" } },
    });
    const stored = new StoredRuns(storeAt(`sqlite:${cwd.path}/weir.db`, {}).records);
    const weir = spawnWeir(["run", "slow", "--param", "gate=never"], { cwd });
    await eventually(async () => expect(await stored.running(Date.now())).toHaveLength(1));
    await weir.stop("SIGKILL");
    expect(await stored.running(Date.now() + SILENCE_MS + 1)).toEqual([]);
    expect((await stored.list()).items).toMatchObject([
      { pipeline: "slow", status: "interrupted", trigger: "command", params: { gate: "never" } },
    ]);
  });
});

describe("the check of a pipeline's text", () => {
  const problemsOf = (text) =>
    checkPipeline(text).map(({ line, column, message }) => `${line}:${column} ${message}`);

  test("gives each problem's place", () => {
    expect(problemsOf(USERS)).toEqual([]);
    expect(
      problemsOf(
        "name: a\nfrom: fiel:a\nto: { address: file:b, replac: true }\ntransforms:\n  - renam: { a: b }\n",
      ),
    ).toEqual([
      expect.stringMatching(/^2:7 from must be one of .*Did you mean "file"\?$/),
      '3:24 unknown key "replac". Did you mean "replace"?',
      '5:5 unknown key "renam". Did you mean "rename"?',
    ]);
    expect(
      problemsOf("name: a\nparams: { host: }\nfrom: file:a\nto: https://${host}/x\ndlq: file:b"),
    ).toEqual(["4:5 the parameter host cannot choose a host. Put a / before it."]);
    expect(problemsOf(USERS.replace("age >= 18", "age >= :dya"))).toEqual([
      expect.stringMatching(/^12:27 filter: .*Did you mean .*day/),
    ]);
    expect(problemsOf(USERS.replace("age >= 18", "born < :day"))).toEqual([]);
    expect(problemsOf("name: a\n\tfrom: b")).toEqual([
      "2:1 a tab indents this line. YAML indents with spaces only.",
    ]);
    expect(problemsOf(USERS.replace(/dlq: .*/, ""))).toEqual([expect.stringContaining("dlq is missing")]);
    expect(problemsOf("")).not.toEqual([]);
  });

  test("reads no variable or file, and loads no module", () => {
    const folder = folderWith({
      "secret.txt": "x",
      "loud.mjs": 'import fs from "fs"; fs.rmSync(new URL("secret.txt", import.meta.url));',
    });
    const text = `name: a
params: { day: }
from: \${WEIR_TEST_NOT_SET}/\${day}
contract: "\${file:${folder.path}/secret.txt}@no range"
give_up_after: \${file:${folder.path}/missing.txt}
transforms: [function: ${folder.path}/loud.mjs]
to: { address: "postgres:users", connection: unknown }
dlq: file:${folder.path}/no/such/folder.jsonl
`;
    expect(problemsOf(text)).toEqual([]);
    expect(readFileSync(`${folder.path}/secret.txt`, "utf8")).toBe("x");
  });
});

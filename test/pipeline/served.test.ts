import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { configure } from "../../src/cli/configure.js";
import { loadConfig } from "../../src/config/config.js";
import { loadSettings } from "../../src/config/settings.js";
import { Runs } from "../../src/server/runs.js";
import { Sidecar } from "../../src/server/sidecar.js";
import { StoreServer } from "../../src/server/store-server.js";
import { Log } from "../../src/telemetry/log.js";
import { Telemetry } from "../../src/telemetry/telemetry.js";
import { clientOf, fileRoute } from "../api/client.js";
import { startPagingApi } from "../services/paging-api.js";
import { eventually, sumOf } from "../weir.js";
import { lines, numbered, POSITIVE, plain, projectWith } from "./project.js";

const QUIET = { log: { level: "silent" }, http: { port: 0 } };
const MIXED = lines(...numbered(1, -2, 3));

async function sidecarWith(config, files) {
  const routes = [fileRoute("stream", "positive"), ...(config.routes ?? [])];
  const project = projectWith(
    { ...QUIET, ...config, routes },
    { "stream.in": "", "in.jsonl": MIXED, ...files },
  );
  const sidecar = await Sidecar.create(await configure({ config: join(project.path, "weir.yaml") }), false);
  const url = await sidecar.start();
  const running = sidecar.run().catch((error) => error);
  onTestFinished(async () => {
    sidecar.stop();
    await running;
  });
  return {
    ...{ project, sidecar, running },
    run: async (name, request = {}) => (await sidecar.pipelines.start(name, request, null)).finished,
    metric: async (name, labels) => sumOf(await (await fetch(`${url}/metrics`)).text(), name, labels),
    async expectUnharmed() {
      appendFileSync(join(project.path, "stream.in"), lines({ n: 7 }));
      await eventually(() => expect(project.records("stream.out")).toEqual([{ n: 7 }]));
      // The record is in the file before its batch is over, and under a stuck_after of 1ms that batch is stuck.
      await eventually(async () => expect((await fetch(`${url}/healthz`)).status).toBe(200));
    },
  };
}

async function application(answer) {
  const api = await startPagingApi({ answer });
  onTestFinished(api.stop);
  return api;
}

test("runs add up in the metrics, and neither a failed nor a stuck one harms the routes or health", async () => {
  const held = [];
  const slow = await application(() => new Promise((answer) => held.push(answer)));
  const { run, metric, expectUnharmed, sidecar } = await sidecarWith({
    stuck_after: "1ms",
    postgres: { url: "${WEIR_TEST_UNSET_URL}" },
    pipelines: [
      plain(),
      plain({ name: "missing", from: "file:nowhere.jsonl" }),
      plain({ name: "unset", to: "postgres:t" }),
      plain({ name: "collects", on_violation: "collect", dlq: undefined }),
      plain({ name: "stuck", to: slow.url }),
    ],
  });
  for (const request of [{}, { dryRun: true }, {}])
    expect((await run("p", request)).status).toBe("succeeded");
  expect(await metric("weir_messages_total", { route: "p", outcome: "valid" })).toBe(4);
  expect(await metric("weir_runs_total", { route: "p", status: "succeeded" })).toBe(2);
  expect(await metric("weir_route_state", { route: "p", state: "stopped" })).toBe(1);

  expect(await run("missing")).toMatchObject({ status: "failed", error: { code: "not_found" } });
  await expect(run("unset")).rejects.toThrow("WEIR_TEST_UNSET_URL is not set");
  await expect(run("collects")).rejects.toThrow("here nobody would get them");
  await sidecar.pipelines.start("stuck", {}, null);
  await eventually(() => expect(held).toHaveLength(1));
  expect(await metric("weir_route_state", { route: "stuck", state: "running" })).toBe(1);
  await expectUnharmed();
  slow.answer = () => 200;
  held[0](200);
});

test("a stop lets a run's batch finish, and starts no other", async () => {
  const held = [];
  const slow = await application(() => new Promise((answer) => held.push(answer)));
  const { sidecar, running, run } = await sidecarWith(
    { pipelines: [plain({ to: slow.url }), plain({ name: "q" })] },
    { "in.jsonl": lines({ n: 1 }) },
  );
  const handle = await sidecar.pipelines.start("p", {}, null);
  await eventually(() => expect(held).toHaveLength(1));
  sidecar.stop();
  await expect(run("q")).rejects.toThrow("Weir is stopping");
  held[0](200);
  expect(await running).toBe("done");
  expect(handle.summary()).toMatchObject({ status: "stopped", counts: { delivered: 1 } });
});

test("a run's breach is told to the channels, and ends with the first run that is without it", async () => {
  const hook = await application(() => 200);
  const { run, project } = await sidecarWith(
    { pipelines: [plain()], notify: [{ type: "pagerduty", routing_key: "test", url: hook.url }] },
    { "contracts/positive.yaml": { ...POSITIVE, quality: { max_violations: 0 } } },
  );
  await run("p");
  project.write("in.jsonl", lines({ n: 1 }));
  await run("p");
  await eventually(() =>
    expect(hook.requests.map(({ body }) => JSON.parse(body).event_action)).toEqual(["trigger", "resolve"]),
  );
});

test("a route that ends and gives up leaves the streams running, and fails the process at its end", async () => {
  const down = await application(() => 503);
  const { sidecar, running, expectUnharmed } = await sidecarWith({
    routes: [plain({ to: down.url, give_up_after: "200ms" })],
  });
  await eventually(() => expect(sidecar.pipelines.recent()[0].summary().status).toBe("failed"));
  await expectUnharmed();
  sidecar.stop();
  expect((await running).message).toMatch(/^route p: gave up after 0.2s/);
});

test("weir serve starts pipelines, as their files have them now", async () => {
  const config = {
    ...QUIET,
    store: { address: "memory:" },
    routes: [plain({ name: "r", to: "${WEIR_TEST_UNSET_TO}" })],
    pipelines: ["p.yaml"],
  };
  const project = projectWith(config, { "in.jsonl": MIXED, "p.yaml": plain({ params: { day: {} } }) });
  const file = join(project.path, "weir.yaml");
  const server = new StoreServer(await loadSettings(file, {}), () =>
    loadConfig(file, {}, undefined, "pipelines"),
  );
  onTestFinished(() => server.close());
  const url = await server.start();
  const api = clientOf(() => url);
  expect((await api.get("/pipelines")).text).toContain('"day"');
  project.write("p.yaml", plain({ to: "file:changed.jsonl" }));
  expect((await api.post("/pipelines/p/runs", {})).status).toBe(200);
  await eventually(() => expect(project.records("changed.jsonl")).toEqual(numbered(1, 3)));
  project.write("p.yaml", "to: [");
  expect((await api.get("/pipelines")).text).toContain("changed.jsonl");
});

test("a run that shows as ended makes way for the next, though it is still being recorded", async () => {
  const project = projectWith({ pipelines: [plain()] }, { "in.jsonl": MIXED });
  const config = await loadConfig(join(project.path, "weir.yaml"), {});
  const recordings = [];
  const runs = new Runs({
    telemetry: new Telemetry(new Log("silent", Date.now), Date.now),
    keeping: {
      recorder: { tap: (_name, events) => events },
      recordRun: () => new Promise((done) => recordings.push(done)),
    },
    current: async () => ({ config }),
  });
  const start = () => runs.start("p", {}, null);
  const first = await start();
  expect(await start()).toBe("busy");
  await eventually(() => expect(first.summary().status).toBe("succeeded"));
  const asked = [start(), start()];
  recordings[0]();
  const [next, third] = await Promise.all(asked);
  expect(third).toBe("busy");
  recordings[1]();
  expect((await next.finished).status).toBe("succeeded");
});

import { once } from "node:events";
import { appendFileSync, renameSync, symlinkSync } from "node:fs";
import { createServer, request } from "node:http";
import { describe, expect, onTestFinished, test } from "vitest";
import { routeName } from "../../src/cli/configure.js";
import { jsonLines, order, orderText } from "../orders.js";
import { CONTRACTS, eventually, folderWith, runWeir, startWeir, sumOf } from "../weir.js";

const FILES = ["--from", "file:in.jsonl", "--to", "file:out.jsonl", "--dlq", "file:dlq.jsonl"];
const ROUTE = {
  name: "r",
  contract: "orders",
  from: { address: "file:in.jsonl", follow: true },
  to: "file:out.jsonl",
  dlq: "file:dlq.jsonl",
};

/** A route between files that waits for more. */
async function following(route = {}, config = {}, files = {}) {
  const configure = (changes) =>
    cwd.write("weir.yaml", { contracts: CONTRACTS, ...config, routes: [{ ...ROUTE, ...route, ...changes }] });
  const cwd = folderWith({ "in.jsonl": "", ...files });
  configure();
  const weir = await startWeir([], { cwd });
  const send = (...values) => appendFileSync(`${cwd.path}/in.jsonl`, jsonLines(...values));
  const steer = (...args) => runWeir(["route", ...args, "--port", weir.port]);
  const counts = (outcome, count) =>
    eventually(async () => expect(await weir.metric("weir_messages_total", { outcome })).toBe(count));
  return { cwd, weir, send, steer, counts, configure };
}

/** An application that holds each request until the test answers it. */
async function slowApplication() {
  const held = [];
  const server = createServer((incoming, response) => incoming.resume().on("end", () => held.push(response)));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return {
    url: `http://127.0.0.1:${server.address().port}/`,
    held,
    holds: (count) => eventually(() => expect(held).toHaveLength(count)),
  };
}

describe("one route from flags", () => {
  test("forwards the good as they came, dead-letters the rest, and ends when idle", async () => {
    const cwd = folderWith({
      "in.jsonl": jsonLines(order(), order({ currency: "usd" }), order({ amount: -1 }), "<xml/>"),
    });
    const { status, stdout, stderr } = await runWeir(
      ["run", "--contract", `${CONTRACTS}/orders`, ...FILES, "--until-idle"],
      { cwd },
    );
    expect([status, stdout]).toEqual([0, ""]);
    expect(cwd.lines("out.jsonl")).toEqual([orderText(), orderText({ currency: "USD" })]);
    expect(cwd.lines("dlq.jsonl").map((line) => JSON.parse(line))).toMatchObject([
      {
        reason: "violation",
        errors: [{ rule: "amount_not_negative" }],
        source: { address: "file:in.jsonl", line: 3 },
      },
      { reason: "malformed", original_payload: "<xml/>" },
    ]);
    expect(stderr).toMatch(/ succeeded in .*: 4 read, 2 delivered, 0 filtered, 2 rejected \(.*\)\n$/);
    expect(JSON.parse(stderr.match(/^{.*/gm).at(-1))).toMatchObject({
      msg: "stopped",
      messages: { valid: 2, invalid: 2 },
    });
  });

  test("each flag has a variable, and one that Kubernetes set for a Service is not taken for the port", async () => {
    const cwd = folderWith({ "in.jsonl": jsonLines(order()) });
    const env = {
      WEIR_CONTRACT: "orders@^1",
      WEIR_CONTRACTS: CONTRACTS,
      WEIR_FROM: "file:in.jsonl",
      WEIR_TO: "file:-",
      WEIR_MODE: "observe",
    };
    const run = await runWeir(["run", "--port", "0"], {
      cwd,
      env: { ...env, WEIR_UNTIL_IDLE: "true", WEIR_LOG_LEVEL: "silent", WEIR_PORT: "tcp://10.0.0.1:9464" },
    });
    expect(run).toEqual({ status: 0, stdout: jsonLines(order()), stderr: "" });
  });

  test.each([
    ["kafka:orders.raw", "kafka:orders.valid", "orders.raw-to-orders.valid"],
    ["kafka:orders.raw", undefined, "orders.raw"],
    ["kafka:a", "http://user:secret@app/orders", expect.stringMatching(/^a-to-http-app-orders-[\da-f]{8}$/)],
  ])("from %s to %s has a lasting name", (from, to, name) => {
    expect(routeName(from, to)).toEqual(name);
  });

  test.each([
    [
      [],
      "there is no weir.yaml in this folder. Give --config FILE, or one route: --contract C --from A --to B --dlq D",
    ],
    [["--config", "nowhere.yaml"], "cannot read nowhere.yaml: there is no such file or folder"],
    [
      ["--from", "listen:/in", ...FILES.slice(2)],
      "weir:  --contract is missing. Only a source that ends can do without it.",
    ],
    [
      ["--contract", `${CONTRACTS}/orders`, ...FILES.slice(0, 4)],
      "weir:  --dlq is missing. Give one, or set --on-violation to halt or collect.",
    ],
    [
      ["--contract", `${CONTRACTS}/orders`, ...FILES, "--mode", "observ"],
      'weir:  --mode must be enforce or observe. Did you mean "observe"?',
    ],
    [
      ["--contract", `${CONTRACTS}/orders`, ...FILES, "--name", "r", "--log-level", "silent"],
      "route r: cannot read in.jsonl: there is no such file or folder",
    ],
  ])("%j exits with 2 and one line", async (args, said) => {
    expect(await runWeir(["run", ...args], { cwd: folderWith() })).toEqual({
      status: 2,
      stdout: "",
      stderr: `${said}\n`,
    });
  });
});

describe("metrics and logs", () => {
  test("the series that alerts use start at 0", async () => {
    const text = await (await following()).weir.metrics();
    for (const [name, labels] of [
      ["weir_messages_total", { contract: "orders", version: "1.2.0", outcome: "invalid" }],
      ["weir_messages_total", { contract: "orders", version: "unknown", outcome: "invalid" }],
      ["weir_dead_letters_total", { reason: "malformed" }],
      ["weir_dead_letters_truncated_total", {}],
      ["weir_delivery_errors_total", { role: "dlq" }],
      ["weir_batch_duration_seconds_count", {}],
    ]) {
      expect([name, sumOf(text, name, { route: "r", ...labels })]).toEqual([name, 0]);
    }
    expect(
      sumOf(text, "weir_contract_info", { version: "1.1.0", status: "deprecated", team: "checkout" }),
    ).toBe(1);
  });

  test("20,000 bad messages are each counted, and make a few log lines that hold nothing of them", async () => {
    const { weir, send, counts } = await following();
    const items = (count) => Array(count).fill({ sku: "private-sku", quantity: 0, price: 1 });
    send(
      ...Array.from({ length: 20_000 }, (_, n) =>
        order({ currency: "private-currency", items: items(1 + (n % 2)) }),
      ),
    );
    await counts("invalid", 20_000);
    expect(await weir.metric("weir_violations_total", { code: "minimum", path: "items[].quantity" })).toBe(
      30_000,
    );
    expect(await weir.metric("weir_dead_letters_total", { reason: "violation" })).toBe(20_000);
    expect(weir.logs().length).toBeLessThan(10);
    expect(weir.stderr).toContain("was dead-lettered");
    expect(`${weir.stderr}${await weir.metrics()}`).not.toMatch(/private/i);
  });

  test("a second Weir on the same port says how to choose another", async () => {
    const { cwd, weir } = await following();
    expect(await runWeir(["run", "--port", weir.port], { cwd })).toMatchObject({
      status: 2,
      stderr: `cannot serve metrics on 127.0.0.1:${weir.port}: the port is in use. Choose another with --port or http.port\n`,
    });
  });
});

describe("stopping", () => {
  test("SIGTERM lets the batch in flight finish, and readiness fails meanwhile", async () => {
    const application = await slowApplication();
    const { weir, send } = await following({ to: application.url });
    send(order(), order());
    await application.holds(1);
    const exited = weir.stop();
    await eventually(async () => expect((await fetch(`${weir.url}/readyz`)).status).toBe(503));
    application.held[0].end();
    await application.holds(2);
    application.held[1].end();
    expect((await exited).status).toBe(0);
    expect(weir.logs().at(-1)).toMatchObject({ msg: "stopped", messages: { valid: 2 } });
  });

  test("a sink that never answers is given up within shutdown_timeout, with nothing acknowledged", async () => {
    const application = await slowApplication();
    const { weir, send } = await following(
      { to: { address: application.url, timeout: "10m" } },
      { shutdown_timeout: "3s" },
    );
    send(order());
    await application.holds(1);
    expect((await weir.stop()).status).toBe(0);
    expect(weir.logs().slice(-2)).toMatchObject([
      { msg: expect.stringContaining("giving up") },
      { messages: { valid: 0 } },
    ]);
  });

  test("a batch that stands still fails /healthz", async () => {
    const application = await slowApplication();
    const { weir, send } = await following({ to: application.url }, { stuck_after: "200ms" });
    const health = async () => (await fetch(`${weir.url}/healthz`)).status;
    expect(await health()).toBe(200);
    send(order());
    await eventually(async () => expect(await health()).toBe(503));
    await application.holds(1);
    application.held[0].end();
    await eventually(async () => expect(await health()).toBe(200));
  });

  test("drain waits for the batch in flight, and the process stays until its signal", async () => {
    const application = await slowApplication();
    const { weir, send, steer } = await following({ to: application.url });
    send(order());
    await application.holds(1);
    const draining = steer("drain");
    application.held[0].end();
    expect(await draining).toMatchObject({ status: 0, stdout: "r  stopped  enforce  1 valid\n" });
    expect((await fetch(`${weir.url}/healthz`)).status).toBe(200);
    expect((await weir.stop()).status).toBe(0);
  });
});

describe("steering", () => {
  test("pause, status and resume", async () => {
    const { weir, send, steer, counts } = await following();
    expect((await steer("pause", "r")).stdout).toBe("r  paused  enforce  no messages yet\n");
    send(order());
    expect((await steer("status")).stdout).toBe("r  paused  enforce  no messages yet\n");
    expect(await weir.metric("weir_route_state", { state: "paused" })).toBe(1);
    await steer("resume", "r");
    await counts("valid", 1);
  });

  test("a halted route shows its message, stays healthy, and skip moves it on", async () => {
    const { cwd, weir, send, steer, counts } = await following({ on_violation: "halt" });
    expect(await steer("skip", "r")).toMatchObject({ status: 2, stderr: "no message blocks r\n" });
    send(order(), order({ amount: "x" }), order());
    await weir.reaches("halted");
    expect((await steer("status", "r")).stdout).toMatch(
      /^r {2}halted .*\n {2}blocked at file:in.jsonl line 2 since .*: violation: type at amount\n$/,
    );
    expect((await fetch(`${weir.url}/healthz`)).status).toBe(200);
    expect((await steer("skip", "r")).stdout).toBe("skipping file:in.jsonl line 2\n");
    await counts("valid", 2);
    expect(cwd.lines("dlq.jsonl")).toHaveLength(1);
  });

  test.each([{ origin: "https://example.com" }, { host: "example.com" }, { "x-forwarded-for": "192.0.2.1" }])(
    "a request with %j is not local, and steers nothing",
    async (headers) => {
      const { weir } = await following();
      const [response] = await once(
        request(`${weir.url}/api/v1/routes/r/pause`, { method: "POST", headers }).end(),
        "response",
      );
      expect([response.resume().statusCode, (await weir.reaches("running")).state]).toEqual([403, "running"]);
    },
  );
});

describe("reloading", () => {
  const numbers = (type, version = "1.0.0") => ({ name: "numbers", version, fields: { n: type } });
  const reloads = (weir, result, count) =>
    eventually(async () => expect(await weir.metric("weir_reloads_total", { result })).toBe(count));
  const withNumbers = (files = { "contracts/n.yaml": numbers("integer") }) =>
    following({ contract: "numbers" }, { contracts: "./contracts" }, files);

  test("a new version takes over, a broken one leaves the last good set running, and mending it is seen", async () => {
    const { cwd, weir, send, counts } = await withNumbers();
    cwd.write("contracts/next.yaml", numbers("string", "1.1.0"));
    await reloads(weir, "success", 1);
    cwd.write("contracts/next.yaml", numbers("strnig", "1.1.0"));
    await reloads(weir, "failure", 1);
    send({ n: "one" });
    await counts("valid", 1);
    expect(await weir.metric("weir_reload_failed")).toBe(1);
    expect(weir.logs().at(-1)).toMatchObject({
      level: "error",
      msg: expect.stringMatching(/last good contracts keep running: .*next.yaml:5/),
    });
    cwd.write("contracts/next.yaml", numbers("boolean", "1.1.0"));
    await reloads(weir, "success", 2);
    expect(await weir.metric("weir_reload_failed")).toBe(0);
  });

  test("a ConfigMap's swapped symlink is seen, and each contract is read once", async () => {
    const cwd = folderWith({
      "contracts/..v1/n.yaml": numbers("integer"),
      "contracts/..v2/n.yaml": numbers("integer", "2.0.0"),
    });
    const at = (name) => `${cwd.path}/contracts/${name}`;
    symlinkSync("..v1", at("..data"));
    symlinkSync("..data/n.yaml", at("n.yaml"));
    const { weir } = await following({ contract: "numbers" }, { contracts: at("") });
    symlinkSync("..v2", at("..data_tmp"));
    renameSync(at("..data_tmp"), at("..data"));
    await reloads(weir, "success", 1);
    expect([
      await weir.metric("weir_contract_info", { version: "2.0.0" }),
      await weir.metric("weir_contract_info"),
    ]).toEqual([1, 1]);
  });

  test("mode and paused follow the file, and SIGHUP does not undo an operator's pause", async () => {
    const { cwd, weir, send, steer, counts, configure } = await withNumbers();
    configure({ mode: "observe", paused: true });
    expect((await weir.reaches("paused")).mode).toBe("observe");
    configure({ mode: "observe" });
    send({ n: "bad" });
    await counts("invalid", 1);
    expect([cwd.lines("out.jsonl"), cwd.lines("dlq.jsonl")]).toEqual([['{"n":"bad"}'], []]);

    await steer("pause", "r");
    weir.child.kill("SIGHUP");
    await reloads(weir, "success", 3);
    expect((await weir.route()).state).toBe("paused");
  });

  test("a route that is past its sunset holds up no other route's reload, and a new version revives it", async () => {
    const ending = { ...numbers("integer"), name: "ending", sunset: "2099-01-01" };
    const other = {
      from: { address: "file:old.jsonl", follow: true },
      to: "file:a.jsonl",
      dlq: "file:b.jsonl",
    };
    const cwd = folderWith({
      ...{
        "in.jsonl": "",
        "old.jsonl": "",
        "contracts/n.yaml": numbers("integer"),
        "contracts/e.yaml": ending,
      },
      "weir.yaml": {
        routes: [
          { ...ROUTE, contract: "numbers" },
          { ...other, name: "old", contract: "ending" },
        ],
      },
      "clock.mjs": `const { now } = Date;
        process.on("SIGUSR2", () => { Date.now = () => now() + 3.2e12; console.log("a century on"); });`,
    });
    const weir = await startWeir([], { cwd, env: { NODE_OPTIONS: "--import ./clock.mjs" } });
    weir.child.kill("SIGUSR2");
    await eventually(() => expect(weir.stdout).toContain("a century on"));

    cwd.write("contracts/next.yaml", numbers("string", "1.1.0"));
    await reloads(weir, "success", 1);
    expect(await weir.metric("weir_contract_info", { contract: "numbers", version: "1.1.0" })).toBe(1);
    expect(weir.stderr).toMatch(/no active or deprecated version matches ending@.*keeps its last contracts/);

    cwd.write("contracts/revived.yaml", { ...ending, version: "1.1.0", sunset: undefined });
    await reloads(weir, "success", 2);
    appendFileSync(`${cwd.path}/old.jsonl`, jsonLines({ n: 1 }));
    await eventually(() => expect(cwd.lines("a.jsonl")).toEqual(['{"n":1}']));

    cwd.write("contracts/revived.yaml", { ...ending, version: "1.1.0" });
    await reloads(weir, "failure", 1);
  });

  test("new steps wait for the restart that a sink's new options need, and a pause does not", async () => {
    const { cwd, weir, send, counts, configure } = await withNumbers();
    const changes = {
      to: { address: "file:out.jsonl", escape_formulas: true },
      transforms: [{ drop: ["n"] }],
    };
    configure(changes);
    await reloads(weir, "success", 1);
    send({ n: 1 });
    await counts("valid", 1);
    expect(cwd.lines("out.jsonl")).toEqual(['{"n":1}']);
    configure({ ...changes, paused: true });
    await weir.reaches("paused");
  });

  test("a changed address is not applied, and the log says that it takes a restart", async () => {
    const { cwd, weir, send, counts, configure } = await withNumbers();
    configure({ to: "file:elsewhere.jsonl" });
    await reloads(weir, "success", 1);
    send({ n: 1 });
    await counts("valid", 1);
    expect(cwd.lines("out.jsonl")).toEqual(['{"n":1}']);
    expect(weir.stderr).toContain("takes a restart");
  });
});

test("a module of extensions that weir.yaml names is used", async () => {
  const files = {
    "contracts/c.yaml": {
      name: "c",
      version: "1.0.0",
      schema: { properties: { n: { coercion: "double" } } },
    },
    "mine.mjs": "export const coercions = { double: (value) => value * 2 };",
  };
  const { cwd, send, counts } = await following(
    { contract: "c" },
    { contracts: "contracts", extensions: "mine.mjs" },
    files,
  );
  send({ n: 2 });
  await counts("valid", 1);
  expect(cwd.lines("out.jsonl")).toEqual(['{"n":4}']);
});

describe("a shadow version", () => {
  const version = (number, status, n) => ({
    name: "numbers",
    version: number,
    status,
    schema: { properties: { n } },
  });
  const files = {
    "contracts/1.yaml": version("1.0.0", "active", { type: "integer" }),
    "contracts/2.yaml": version("1.1.0", "draft", { type: "integer", minimum: 0 }),
  };

  test("counts what it would reject, and enforces nothing", async () => {
    const route = {
      contract: "numbers@^1",
      shadow: "numbers@1.1.0",
      payload_path: "body",
      skip_when: { probe: true },
    };
    const { cwd, weir, send, counts } = await following(route, { contracts: "contracts" }, files);
    const results = async () =>
      Promise.all(
        ["accepted", "newly_rejected", "also_rejected"].map((result) =>
          weir.metric("weir_shadow_messages_total", { version: "1.1.0", result }),
        ),
      );
    expect(await results()).toEqual([0, 0, 0]);
    send(...[1, 2, 3, -1, -2, "x"].map((n) => ({ body: { n } })), { probe: true });
    await counts("skipped", 1);
    expect(await results()).toEqual([3, 2, 1]);
    expect(await weir.metric("weir_shadow_violations_total", { code: "minimum", path: "n" })).toBe(2);
    expect([cwd.lines("out.jsonl").length, cwd.lines("dlq.jsonl").length]).toEqual([6, 1]);
  });

  test.each([
    ["numbers@2", "the shadow numbers@2 matches no version. There are: 1.1.0, 1.0.0."],
    ["orders@1", "the shadow orders@1 is not a version of a contract of this route."],
  ])("%s is refused at load", async (shadow, cause) => {
    const cwd = folderWith({
      ...files,
      "weir.yaml": { routes: [{ ...ROUTE, contract: "numbers", shadow }] },
    });
    expect(await runWeir(["check"], { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(cause),
    });
  });
});

describe("until idle", () => {
  test("a route waits for the route that feeds it, and an array is one message if its contract says so", async () => {
    const second = {
      name: "second",
      contract: "list",
      from: { address: "file:mid.jsonl", follow: true },
      to: "file:out.jsonl",
      dlq: "file:d2",
    };
    const first = {
      name: "first",
      contract: "list",
      from: "file:in.json",
      to: "file:mid.jsonl",
      dlq: "file:d1",
    };
    const cwd = folderWith({
      "contracts/list.json": { type: "array" },
      "in.json": "[1,2]",
      "weir.yaml": { routes: [second, first] },
    });
    expect((await runWeir(["run", "--until-idle"], { cwd })).status).toBe(0);
    expect(cwd.lines("out.jsonl")).toEqual(["[1,2]"]);
  });

  test("a run that a signal ends does not look complete", async () => {
    const cwd = folderWith({
      "in.jsonl": "",
      "weir.yaml": { contracts: CONTRACTS, routes: [{ ...ROUTE, paused: true }] },
    });
    const weir = await startWeir(["--until-idle"], { cwd });
    await eventually(() => expect(weir.logs().at(-1).msg).toBe("paused"));
    expect(await weir.stop()).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("before the sources were drained"),
    });
  });
});

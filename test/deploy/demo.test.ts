import { once } from "node:events";
import { readdirSync } from "node:fs";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { describe, expect, onTestFinished, test } from "vitest";
import { startProxy } from "../services/proxy.js";
import { eventually, folderWith, runWeir, spawnWeir, sumOf } from "../weir.js";

/** A server of orders. `answer` gives the status for the nth request. */
async function receiver(answer) {
  const stored = [];
  let requests = 0;
  const server = createServer(async (request, response) => {
    const [body, status] = [await text(request), answer(requests++)];
    if (status === 204) stored.push(body);
    response.writeHead(status).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return { stored, address: `http://127.0.0.1:${server.address().port}/orders` };
}

describe("weir demo", () => {
  test("runs a route on drifting orders, serves its metrics, and leaves no file at Ctrl-C", async () => {
    const temporary = folderWith();
    const demo = spawnWeir(["demo", "--rate", "200", "--phase-seconds", "1"], {
      env: { TMPDIR: temporary.path },
    });
    await eventually(() =>
      expect(demo.stdout).toMatch(/sends amounts as text[\s\S]*line \d+ {2}violation: /),
    );
    const url = /Metrics {2}(\S+)/.exec(demo.stdout)[1];
    await eventually(async () => {
      const metrics = await (await fetch(url)).text();
      expect(sumOf(metrics, "weir_violations_total", { path: "amount", code: "type" })).toBeGreaterThan(0);
    });
    expect(readdirSync(temporary.path)).toHaveLength(1);
    expect(await demo.stop("SIGINT")).toMatchObject({ status: 0, stderr: "" });
    expect(readdirSync(temporary.path)).toEqual([]);
  });

  test("ends by itself with --seconds, and never sends to the WEIR_TO of a real route", async () => {
    const cwd = folderWith();
    const env = { WEIR_TO: "file:real.jsonl", WEIR_CREATE_TOPICS: "true" };
    const { status, stdout } = await runWeir(["demo", "--seconds", "0.2"], { cwd, env });
    expect(stdout).toContain("Weir is checking generated orders");
    expect([status, readdirSync(cwd.path)]).toEqual([0, []]);
  });

  test.each([
    [["--seconds", "soon"], "--seconds must be a number above 0, and at most 604800."],
    [["--rate", "10001"], "--rate must be a number above 0, and at most 10000."],
    [["--phase-seconds", "0"], "--phase-seconds must be a number above 0"],
    [["--create-topics"], "--to is missing. Without it, the demo uses no broker."],
    [["--to", "kafka:orders"], "a kafka address needs a connection: give --brokers."],
    [["--to", "kafak:orders"], 'Did you mean "kafka"?'],
    [["--to", "rabbitmq:orders", "--amqp-url", "no-url"], "--amqp-url must be amqp://"],
    [["--to", "file:fine", "--to", "file:/dev/null/x"], "cannot write /dev/null/x"],
  ])("refuses %j", async (args, complaint) => {
    const { status, stderr } = await runWeir(["demo", ...args], { cwd: folderWith() });
    expect(stderr).toContain(complaint);
    expect(status).toBe(2);
  });
});

describe("weir demo --to", () => {
  test("sends each order once through failures, and counts refusals", async () => {
    const { stored, address } = await receiver((request) => ({ 1: 503, 3: 422, 4: 422 })[request] ?? 204);
    const demo = spawnWeir(["demo", "--to", address]);
    await eventually(() => expect(stored.length).toBeGreaterThan(20));
    const { status, stderr } = await demo.stop();
    expect(stderr).toContain(`${address}: sent ${stored.length}, refused 2\n`);
    expect(stderr.match(/the first refusal/g)).toHaveLength(1);
    expect([status, new Set(stored).size]).toEqual([0, stored.length]);
  });

  test("waits for a broker that is down without holding up another target, and fails if it stays down", async () => {
    const { stored, address } = await receiver(() => 204);
    const down = await startProxy(Number(new URL(address).port));
    onTestFinished(down.stop);
    await down.refuse();
    const demo = spawnWeir([
      "demo",
      "--to",
      "kafka:orders",
      "--brokers",
      `127.0.0.1:${down.port}`,
      "--to",
      address,
    ]);
    await eventually(() => expect(demo.stderr).toContain("kafka:orders: waiting: "));
    await eventually(() => expect(stored.length).toBeGreaterThan(20));
    const { status, stderr } = await demo.stop();
    expect(stderr).toMatch(/kafka:orders gave no answer for the last 10\.\n$/);
    expect(status).toBe(2);
  });
});

import { describe, expect, test } from "vitest";
import { CONTRACTS, folderWith, runWeir, startWeir } from "../weir.js";
import { startApplication } from "./http-application.js";
import { order } from "./orders.js";
import { eventually } from "./stand-in-route.js";

const configOf = (route, more = {}) => ({
  contracts: CONTRACTS,
  routes: [{ name: "orders", contract: "orders@^1", dlq: "file:dlq.jsonl", ...route }],
  ...more,
});

async function between(app, more = {}) {
  const cwd = folderWith({ "weir.yaml": configOf({ from: "listen:/orders", to: app.url }, more) });
  const weir = await startWeir([], { cwd });
  await weir.reaches("running");
  async function post(body, headers = {}) {
    const response = await fetch(`${weir.url}/orders`, { method: "POST", body, headers });
    return { status: response.status, body: await response.json() };
  }
  return { weir, post, letters: () => cwd.lines("dlq.jsonl").map((line) => JSON.parse(line)) };
}

describe("weir run over HTTP", () => {
  test("each sender hears what became of its own message", async () => {
    const app = await startApplication(({ text }) => (JSON.parse(text).amount % 10 === 3 ? 422 : 200));
    const { post, letters } = await between(app, { limits: { max_bytes: 1000 } });
    const fateOf = (n) => ({ 3: "rejected_by_sink", 5: "violation", 7: "malformed" })[n % 10];
    const numbers = Array.from({ length: 100 }, (_, n) => n);
    const bodies = numbers.map((n) => ({ violation: order(-n), malformed: `{${n}` })[fateOf(n)] ?? order(n));

    const replies = await Promise.all(bodies.map((body) => post(body)));
    expect(replies.map(({ status, body }) => [status, body.reason])).toEqual(
      numbers.map((n) => [fateOf(n) ? 422 : 202, fateOf(n)]),
    );
    const having = (fates) => bodies.filter((_, n) => fates.includes(fateOf(n))).sort();
    expect(app.texts().sort()).toEqual(having([undefined, "rejected_by_sink"]));
    expect(
      letters()
        .map((letter) => letter.original_payload)
        .sort(),
    ).toEqual(having(["rejected_by_sink", "violation", "malformed"]));
    expect(await post(" ".repeat(1001))).toMatchObject({ status: 413 });
  });

  test("a sender gets its 202 only after the application's answer, even during a shutdown", async () => {
    let held;
    const app = await startApplication((_, response) => {
      held = response;
    });
    const { weir, post } = await between(app);
    const events = [];
    const posting = post(order(1)).then(({ status }) => events.push(status));
    await eventually(() => app.requests.length).toBe(1);
    const stopping = weir.stop();
    await eventually(async () => (await fetch(`${weir.url}/readyz`)).status).toBe(503);
    events.push("the application answers");
    held.end();
    await posting;
    expect(events).toEqual(["the application answers", 202]);
    expect((await stopping).status).toBe(0);
  });

  test("a sender gets 503 when Weir stops before the application has taken the message", async () => {
    const app = await startApplication(() => 503);
    const { weir, post } = await between(app, { shutdown_timeout: "2s" });
    const posting = post(order(1));
    await weir.reaches("waiting");
    expect((await fetch(`${weir.url}/healthz`)).status).toBe(200);
    await weir.stop();
    expect(await posting).toEqual({ status: 503, body: { error: "the route is closing" } });
  });

  test("a message that is read again has the same Idempotency-Key, and no password is printed", async () => {
    const app = await startApplication(() => (app.requests.length === 1 ? 500 : 200));
    const to = `${app.url.replace("//", "//user:s3cret@")}?token=s3cret`;
    const twin = order(1);
    const cwd = folderWith({
      "weir.yaml": configOf({ from: "file:in.jsonl", to }),
      "in.jsonl": `${twin}\n${twin}\n`,
    });
    const runs = [
      await runWeir(["run", "--until-idle"], { cwd }),
      await runWeir(["run", "--until-idle"], { cwd }),
    ];
    expect(runs).toMatchObject([
      { status: 0, stderr: expect.stringContaining(`${app.url}: HTTP 500`) },
      { status: 0 },
    ]);
    expect(JSON.stringify(runs)).not.toContain("s3cret");

    const keys = app.requests.map(({ headers }) => headers["idempotency-key"]);
    const [first, second] = new Set(keys);
    expect(first).toMatch(/^[0-9a-f]{32}$/);
    expect(keys).toEqual([first, first, second, first, second]);
  });
});

import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { eventually, folderWith, runWeir, startWeir } from "../weir.js";
import { bad, good, numbers } from "./clocked-route.js";
import { startFakeReceiver } from "./fake-receiver.js";

const PAUSE = { max_violation_rate: 0.1, on_breach: "pause" };
const lines = (values) => values.map((value) => `${JSON.stringify(value)}\n`).join("");

function stage(quality, values, notify = []) {
  const from = { address: "file:in.jsonl", follow: true };
  const route = { name: "n", contract: "numbers", from, to: "file:out.jsonl", dlq: "file:dlq.jsonl" };
  const cwd = folderWith({
    "contracts/numbers.json": numbers(quality),
    "weir.yaml": { notify, routes: [route] },
    "in.jsonl": lines(values),
  });
  return { cwd, append: (more) => appendFileSync(join(cwd.path, "in.jsonl"), lines(more)) };
}

const counts = (weir, messages) =>
  eventually(async () => expect((await weir.route()).messages).toMatchObject(messages));

it("pauses at a breach, says why, and resumes when the contract is mended", async () => {
  const { cwd, append } = stage(PAUSE, bad(10));
  const weir = await startWeir([], { cwd });
  await weir.reaches("paused");
  append(bad(5));
  expect((await runWeir(["route", "status", "--port", weir.port])).stdout).toBe(
    "n  paused  enforce  10 invalid\n  numbers is in breach: the violation rate is 100%, above its limit of 10%\n",
  );
  cwd.write("contracts/numbers.json", numbers(PAUSE, { fields: { n: "integer | string" } }));
  await counts(weir, { valid: 5, invalid: 10 });
  expect(await weir.route()).toMatchObject({ state: "running", quality: [{ messages: 15, invalid: 10 }] });
});

it("resumes after the cool-down, and tells each channel of the breach's start and end", async () => {
  const fake = await startFakeReceiver();
  const notify = [
    { type: "slack", url: `${fake.url}/slack` },
    { type: "pagerduty", routing_key: "key", url: `${fake.url}/pagerduty` },
  ];
  const { cwd, append } = stage({ ...PAUSE, window: "1s", cool_down: "1s" }, bad(10), notify);
  const weir = await startWeir([], { cwd });
  await counts(weir, { invalid: 10 });
  append(good(5));
  await counts(weir, { valid: 5 });
  await eventually(async () => expect(await weir.metric("weir_notices_total", { result: "sent" })).toBe(4));
  expect(fake.bodies("/pagerduty").map((event) => event.event_action)).toEqual(["trigger", "resolve"]);
  expect(fake.bodies("/slack")[0].text).toContain("The route is paused.");
  expect(weir.stderr).toContain("the cool-down has ended the pause");
});

it("is not held up by a channel, and logs none of its secrets", async () => {
  const [silent, refusing] = [
    await startFakeReceiver(() => {}),
    await startFakeReceiver((response) => response.writeHead(403).end("bad token hunter2")),
  ];
  const notify = [
    { type: "slack", url: `${silent.url}/hunter2` },
    {
      type: "webhook",
      name: "bot",
      url: `${refusing.url}/?token=hunter2`,
      headers: { authorization: "hunter2" },
    },
    { type: "pagerduty", url: refusing.url, routing_key: "hunter2" },
  ];
  const { cwd, append } = stage({ max_violation_rate: 0.1 }, bad(10), notify);
  const weir = await startWeir([], { cwd });
  await eventually(() => expect(silent.requests).toHaveLength(1));
  append(good(5));
  await counts(weir, { valid: 5 });
  await eventually(async () => expect(await weir.metric("weir_notices_total", { result: "failed" })).toBe(2));
  const metrics = await weir.metrics();
  const { status, stderr } = await weir.stop();
  expect(status).toBe(0);
  expect(weir.logs()).toContainEqual(
    expect.objectContaining({ channel: "bot", msg: "a notice was not sent: it answered 403" }),
  );
  expect(metrics + stderr).not.toContain("hunter2");
});

it("refuses a bad channel without showing its secrets", async () => {
  const refusal = async (...notify) => (await runWeir(["check"], stage({}, [], notify))).stderr;
  const stderr = await refusal(
    { type: "slack", url: "https://me:hunter2@example.com/" },
    { type: "webhook", url: "hunter2", headers: { a: "hunter2\n" } },
    { type: "teams" },
  );
  expect(stderr).toContain("notify[0].url must be an http or https address without a user or password.");
  expect(stderr).toContain("notify[1].headers.a must be one line of ASCII text.");
  expect(stderr).toContain("notify[2].type must be slack, pagerduty or webhook.");
  expect(stderr).not.toContain("hunter2");
  expect(await refusal({ type: "slack", url: "https://example.com/", routes: ["m"] })).toContain(
    'there is no route named "m"',
  );
});

it("ends a run until idle instead of pausing it, and leaves weir validate alone", async () => {
  const { cwd } = stage(PAUSE, [...bad(10), ...good(40_000).fill({ n: "x".repeat(20) }, 0, 12_000)]);
  const run = await runWeir(["run", "--until-idle"], { cwd });
  expect([run.status, cwd.read("out.jsonl")]).toEqual([1, ""]);
  expect(run.stderr).toContain("stopping: numbers is in breach");
  await runWeir(["validate", "contracts/numbers.json", "in.jsonl", "--to", "valid.jsonl"], { cwd });
  expect(cwd.lines("valid.jsonl")).toHaveLength(28_000);
});

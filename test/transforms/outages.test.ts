import { once } from "node:events";
import { createServer } from "node:http";
import { expect, onTestFinished, test, vi } from "vitest";
import { fakeSource, startRoute } from "../route/fake-ports.js";
import { numbered } from "../transport/stand-in-route.js";
import { load, run, through } from "./stage.js";

const errorWith = (members) => Object.assign(new Error("ada@example.com"), members);
const BUSY = errorWith({ retryable: true });
const until = (condition) => vi.waitUntil(condition, { timeout: 60_000, interval: 10 });
const fail = (error) => {
  throw error;
};

test.each([
  [BUSY, true],
  [{ retryable: true }, true],
  [errorWith({ code: "ECONNREFUSED" }), true],
  [errorWith({ cause: errorWith({ cause: { code: "EAI_AGAIN" } }) }), true],
  [new DOMException("late", "TimeoutError"), true],
  [errorWith({ retryable: false, cause: { code: "ENOTFOUND" } }), false],
  [errorWith({ code: "ENOENT" }), false],
  [null, false],
])("%o is an outage: %s", async (error, isOutage) => {
  const answer = await through([{ function: () => fail(error) }], "{}").catch((thrown) => thrown);
  expect(answer.code).toBe(isOutage ? "unavailable" : "transform_function");
  expect(answer.message).not.toContain("ada");
});

test("a look-up whose service is down delays its record, and each is delivered and counted once", async () => {
  let hangUps = 2;
  const server = createServer(({ url, socket }, response) =>
    url === "/1" && hangUps-- > 0 ? socket.destroy() : response.end(url),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  const lookUp = async ({ n }) => ({
    at: await (await fetch(`http://127.0.0.1:${server.address().port}/${n}`)).text(),
  });

  const { out, letters, metric, logs } = await run({ transforms: [{ function: lookUp }] }, numbered(3));
  expect([out, letters()]).toEqual([['{"at":"/0"}', '{"at":"/1"}', '{"at":"/2"}'], []]);
  expect(metric("weir_messages_total")).toBe(3);
  expect(metric("weir_delivery_errors_total", { role: "function" })).toBe(1);
  expect(logs.join("")).toMatch(/step 1 \(function\): the function threw TypeError.*"recovered"/s);
});

async function heldAtSecond(transform, settings) {
  const source = fakeSource(numbered(3));
  const { judge } = await load({ transforms: [{ function: (each) => (each.n === 1 ? transform() : each) }] });
  const started = await startRoute(source, { judge, untilIdle: true, ...settings });
  await until(() => started.route.status.state === "waiting");
  return { ...started, source };
}

test("an operator can skip the record", async () => {
  const { route, done, to, dlq } = await heldAtSecond(() => fail(BUSY));
  expect(route.blockages).toMatchObject([{ position: { offset: "1" }, halts: false, skippable: true }]);
  route.skip(route.blockages[0]);
  await done;
  expect([to.texts(), dlq.letters().map((each) => each.original_payload)]).toEqual([
    ['{"n":0}', '{"n":2}'],
    ['{"n":1}'],
  ]);
});

test("a stop does not wait for the service, and acknowledges only what came before", async () => {
  const { route, done, source, dlq } = await heldAtSecond(() => Promise.reject(BUSY));
  route.stop();
  expect([await done, source.committed, dlq.stored]).toEqual(["done", 1, []]);
});

test("the route is still waiting while another try hangs", async () => {
  let [calls, clock] = [0, 0];
  const hangsLater = () => (++calls < 3 ? Promise.reject(BUSY) : new Promise(() => {}));
  const { route } = await heldAtSecond(hangsLater, { now: () => clock });
  await until(() => calls === 3);
  clock += 20_000;
  expect(route.status.state).toBe("waiting");
});

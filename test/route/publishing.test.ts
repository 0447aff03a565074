import { expect, test } from "vitest";
import { WeirError } from "../../src/errors/weir-error.js";
import { connectorFor } from "../../src/route/wiring.js";
import { eventually } from "../weir.js";
import { fakeSink, fakeSource, startRoute } from "./fake-ports.js";

const [ONE, TWO, BAD] = ['{"n":1}', '{"n":2}', '{"n":"x"}'];

/** A fake incremental source into fake sinks. `steps` lists what became lasting, in order. */
async function run(values, { staging = ["to", "dlq"], fails = () => {}, endless, ...settings } = {}) {
  const steps = [];
  const step = async (name) => {
    fails(name);
    steps.push(name);
  };
  const attach = (create) => ({ endpoint: { address: "fake:" }, side: { create } });
  const sink = (role) =>
    attach(async () => Object.assign(fakeSink(), staging.includes(role) && { publish: () => step(role) }));
  const source = fakeSource(values, { endless });
  const from = attach(async (_, { watermark }) => ({
    ...source,
    async next(signal) {
      const batch = await source.next(signal);
      if (!batch && source.committed > 0) await watermark.advance(`mark ${source.committed}`);
      return batch;
    },
  }));
  const wiring = { from, to: sink("to"), dlq: { ...sink("dlq"), format: "envelope" }, context: {} };
  const connect = connectorFor(wiring, { watermark: { read: async () => undefined, advance: step } });
  return { steps, source, ...(await startRoute(source, { connect, untilIdle: true, ...settings })) };
}

test.each([
  [
    ["to", "dlq"],
    ["dlq", "to", "mark 3"],
  ],
  [["to"], ["to", "mark 3"]],
  [["dlq"], ["dlq", "mark 3"]],
  [[], ["mark 3"]],
])("with %j staging, the watermark moves last", async (staging, expected) => {
  const { route, done, steps } = await run([ONE, BAD, TWO], { staging });
  expect([await done, route.complete, steps]).toEqual(["done", true, expected]);
});

test("a run that is stopped publishes nothing, and its watermark stays", async () => {
  const { route, done, steps, source } = await run([ONE, TWO], { endless: true });
  await eventually(() => expect(source.committed).toBe(2));
  route.stop();
  await done;
  expect([route.complete, steps]).toEqual([false, []]);
});

test("a stop during the publishing leaves the run complete, and its watermark moves", async () => {
  const fails = (name) => name === "to" && started.route.stop();
  const started = await run([ONE], { fails });
  await started.done;
  expect([started.route.complete, started.steps]).toEqual([true, ["dlq", "to", "mark 1"]]);
});

test("a run that halts publishes nothing, and its watermark stays", async () => {
  const { route, done, steps, source } = await run([ONE, BAD], { policy: { onViolation: "halt" } });
  expect([await done, source.committed, route.complete, steps]).toEqual(["halted", 1, false, []]);
});

test("publishing is tried again after an outage", async () => {
  const outages = ["to"];
  const fails = (name) => {
    if (name === outages[0]) throw new WeirError("unavailable", `${outages.shift()} is down`);
  };
  const { done, steps } = await run([ONE], { fails });
  expect([await done, outages, steps]).toEqual(["done", [], ["dlq", "to", "mark 1"]]);
});

test("a sink that cannot publish fails the run, and the watermark stays", async () => {
  const fails = (name) => {
    if (name === "to") throw new WeirError("invalid_config", "no permission");
  };
  const { route, done, steps } = await run([ONE], { fails });
  await expect(done).rejects.toThrow("no permission");
  expect([route.complete, steps]).toEqual([false, ["dlq"]]);
});

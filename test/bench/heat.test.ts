import { afterAll, beforeAll, expect, test } from "vitest";
import { withHeat } from "../../bench/harness/heat.js";
import { openKafka } from "../../bench/harness/kafka.js";
import { describeKafka, sharedKafka, uniqueName } from "../services/shared-kafka.js";

describeKafka("the benchmark", () => {
  let broker;
  beforeAll(async () => {
    broker = await openKafka({ WEIR_TEST_KAFKA: await sharedKafka() });
  });
  afterAll(() => broker?.stop());

  test("has Weir and kafkajs drain the same messages, and measures each", async () => {
    const entries = ["weir", "kafkajs"].map((contender) => ({ contender, setup: { partitions: 2 } }));
    const rounds = await withHeat(broker, entries, {}, async (heat) => {
      await heat.use({ bytes: 400, badPercent: 5 });
      return [await heat.round(300), await heat.round(200)];
    });
    const figures = (count) => ({
      count,
      seconds: expect.any(Number),
      cpuSeconds: expect.toSatisfy(Number.isFinite),
      peakMb: expect.toSatisfy((megabytes) => megabytes > 20),
    });
    expect(rounds).toEqual([300, 200].map((count) => ({ weir: figures(count), kafkajs: figures(count) })));
  });

  const message = (value, faults = 0) => ({ value: Buffer.from(value), faults });
  const letter = (payload, reasons) =>
    message(JSON.stringify({ errors: Array(reasons).fill({}), original_payload: payload, encoding: "utf8" }));
  const INPUT = [message("a"), message("b"), message("c", 2)];
  const [a, b, c] = [
    ["to", 0, INPUT[0]],
    ["to", 1, INPUT[1]],
    ["dlq", 2, letter("c", 2)],
  ];

  /** Plays a contender that writes these `[topic, number, message]`. */
  async function verify(output) {
    const topics = { to: uniqueName("bench-valid"), dlq: uniqueName("bench-dlq") };
    await broker.create(Object.values(topics), { partitions: 1 });
    for (const [role, first, written] of output) {
      await broker.define("output", [written]);
      await broker.feed({ from: topics[role], pool: "output", first, count: 1, compression: "none" });
    }
    await broker.define("input", INPUT);
    return broker
      .verify({ ...topics, pool: "input", first: 0, count: INPUT.length, checks: true })
      .finally(() => broker.delete(Object.values(topics)));
  }

  test("accepts the right output, and counts its dead letters", async () => {
    expect(await verify([a, b, c])).toBe(1);
  });

  test.each([
    ["message 1 is missing", [a, c]],
    ["message 1 came twice", [a, b, b, c]],
    ["message 0 is out of order", [b, a, c]],
    ["message 3 is not of this round", [a, b, c, ["to", 3, INPUT[0]]]],
    ["message 1 has other bytes", [a, ["to", 1, message("B")], c]],
    ["message 2 has other bytes", [a, b, ["dlq", 2, letter("C", 2)]]],
    ["message 2 was let through", [a, b, ["to", 2, INPUT[2]]]],
    ["message 1 was rejected", [a, ["dlq", 1, letter("b", 1)], c]],
    ["message 2 lacks one reason for each fault", [a, b, ["dlq", 2, letter("c", 1)]]],
  ])("refuses an output in which %s", async (fault, output) => {
    await expect(verify(output)).rejects.toThrow(fault);
  });
});

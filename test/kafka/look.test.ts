import { expect, onTestFinished, test } from "vitest";
import { kafkaTransport } from "../../src/transport/kafka/index.js";
import { startProxy } from "../services/proxy.js";
import { describeKafka, uniqueName } from "../services/shared-kafka.js";
import { eventually, NEVER, take, VALID, wire } from "../transport/stand-in-route.js";
import { numbersOf, range, sorted, useKafka, valid } from "./stage.js";

describeKafka("looking at a topic", () => {
  const kafka = useKafka();
  const START = Date.now() - 3_600_000;

  async function look(target, span = {}, connection = {}) {
    const place = { target, connection: { brokers: kafka.cluster.bootstrap, ...connection } };
    const { side, endpoint, context, seen } = wire(kafkaTransport, "from", place, { group: target });
    const left = new Map();
    const events = { ...context.events, lag: ({ partition }, count) => left.set(partition, count) };
    const source = await side.look(endpoint, { ...context, events }, span);
    onTestFinished(() => source.close());
    await source.open();
    return Object.assign(source, { seen, left: () => [...left.values()] });
  }
  const numbersIn = async (topic, span) => numbersOf(await take(await look(topic, span)));

  test("reads every compression, and leaves no group behind", async () => {
    const topic = await kafka.topic();
    for (const [index, compression] of ["none", "gzip", "snappy", "lz4", "zstd"].entries())
      await kafka.java.produce(topic, valid(10, 10 * index), { compression });
    expect(await numbersIn(topic)).toEqual(range(50));
    expect(await kafka.java.committedOffsets(topic)).toEqual({});
  });

  test("reads only what is committed, and ends past the markers and before an open transaction", async () => {
    const topic = await kafka.topic();
    await kafka.java.produce(topic, valid(3), { transaction: "commit" });
    await kafka.java.produce(topic, valid(200, 100), { transaction: "abort" });
    const open = await kafka.java.produce(topic, valid(2, 500), { transaction: "open" });
    const source = await look(topic);
    expect(numbersOf(await take(source))).toEqual([0, 1, 2]);
    expect(source.left()).toEqual([0]);
    expect(await numbersIn(topic, { last: 2 })).toEqual([1, 2]);
    await open.abort();
  });

  test("reads and counts across the gaps that compaction leaves", async () => {
    const config = { "cleanup.policy": "compact", "segment.ms": 1, "min.cleanable.dirty.ratio": 0 };
    const records = valid(500, 0, (n) => ({ key: n < 2 ? `${n}` : "same", timestamp: 1 }));
    const topic = await kafka.topic({ config, records });
    await kafka.java.produce(topic, [{ key: "last", value: '{"n":500}' }]);
    await eventually(() => kafka.numbersIn(topic)).toEqual([0, 1, 499, 500]);
    expect(await numbersIn(topic)).toEqual([0, 1, 499, 500]);
    expect(await numbersIn(topic, { last: 3 })).toEqual([1, 499, 500]);
  });

  test("ends at the end that it saw, and says how much there is", async () => {
    const records = valid(30, 0, (n) => ({ partition: n < 20 ? 0 : 2 }));
    const topic = await kafka.topic({ partitions: 3, records });
    const source = await look(topic);
    expect(source.left()).toEqual([20, 0, 10]);
    await kafka.java.produce(
      topic,
      valid(30, 30, (n) => ({ partition: n % 3 })),
    );
    expect(numbersOf(await take(source))).toEqual(range(30));
    expect(source.left()).toEqual([0, 0, 0]);
  });

  test("takes the newest of the whole topic, however they are spread", async () => {
    const partitionOf = (n) => (n < 300 ? 0 : n % 10 === 0 ? 1 : 2);
    const records = valid(12_000, 0, (n) => ({ partition: partitionOf(n), timestamp: START + n }));
    const topic = await kafka.topic({ partitions: 3, records });
    for (const last of [1, 250, 11_800, 12_000, 50_000]) {
      const count = Math.min(last, 12_000);
      expect(sorted(await numbersIn(topic, { last }))).toEqual(range(count, 12_000 - count));
    }
  });

  test("takes those since a time, although producers' clocks differ", async () => {
    const times = [0, 1, 50, 2, 60, 70];
    const topic = await kafka.topic({ records: valid(6, 0, (n) => ({ timestamp: START + times[n] })) });
    expect(await numbersIn(topic, { since: START + 50 })).toEqual([2, 4, 5]);
    expect(await numbersIn(topic, { since: START + 50, last: 2 })).toEqual([4, 5]);
    expect(await numbersIn(topic, { since: START + 71 })).toEqual([]);
  });

  test("hands over again what was not committed", async () => {
    const source = await look(await kafka.topic({ records: valid(5) }));
    await (await source.next(NEVER)).begin().abort();
    await (await source.next(NEVER)).begin().commit([VALID, VALID]);
    expect(numbersOf(await take(source))).toEqual([2, 3, 4]);
  });

  test("says so when retention overtakes it", async () => {
    const topic = await kafka.topic({ records: valid(10) });
    const source = await look(topic);
    await kafka.java.deleteRecords(topic, 0, "6");
    expect(numbersOf(await take(source))).toEqual([6, 7, 8, 9]);
    expect(source.seen.warnings).toEqual([
      `${topic} partition 0 was deleted up to offset 6 while it was being read`,
    ]);
  });

  test("creates no topic", async () => {
    const topic = uniqueName("missing");
    await expect(look(topic, {}, { create_topics: true })).rejects.toThrow(`topic ${topic} does not exist`);
  });

  test("gives up for good on a broker that does not answer", async () => {
    const proxy = await startProxy(Number(kafka.cluster.bootstrap.split(":")[1]));
    onTestFinished(() => proxy.stop());
    await proxy.refuse();
    await expect(look("any", {}, { brokers: proxy.address, connect_timeout: "300ms" })).rejects.toMatchObject(
      {
        message: expect.stringMatching(/Gave up after 0\.3s\.$/),
        retryable: false,
      },
    );
  });
});

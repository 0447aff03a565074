import { setTimeout } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { Backlog } from "../../src/transport/kafka/consumer/backlog.js";
import { BrokerConnection } from "../../src/transport/kafka/workarounds/connection.js";
import { describeKafka, uniqueName } from "../services/shared-kafka.js";
import { commitAll, eventually, NEVER, take } from "../transport/stand-in-route.js";
import { numbersOf, range, sorted, useKafka, valid } from "./stage.js";

describeKafka("a Kafka source", () => {
  const stage = useKafka();
  const drain = async (target, settings) => {
    const source = await stage.source(target, { untilIdle: true, ...settings });
    const taken = await take(source);
    await source.close();
    return taken;
  };

  test("starts a new group at the earliest offset, and commits the offset after the last", async () => {
    const topic = await stage.topic({ records: valid(5) });
    expect(numbersOf(await drain(topic))).toEqual(range(5));
    expect(await stage.committed(topic)).toEqual({ 0: "5" });
  });

  test("fetches on while a batch is out", async () => {
    const topic = await stage.topic({ records: valid(15, 0, () => ({ key: Buffer.alloc(100_000) })) });
    const added = vi.spyOn(Backlog.prototype, "add");
    onTestFinished(() => added.mockRestore());
    const batch = await (await stage.source(topic)).next(NEVER);
    expect(batch.messages.length).toBeLessThan(15);
    // The look at the topic every 10 seconds would start a fetch too.
    await vi.waitFor(() => expect(added.mock.contexts.at(-1).fetchOffset).toBe(15n), 8000);
    await commitAll(batch);
  });

  test("starts no batch while those that are out hold 8 MiB, decompressed", async () => {
    const topic = await stage.topic({ partitions: 3 });
    const records = valid(3, 0, (partition) => ({ partition, key: Buffer.alloc(5_000_000) }));
    await stage.java.produce(topic, records, {
      compression: "gzip",
      config: { "max.request.size": 6_000_000 },
    });
    const source = await stage.source(topic);
    const [first, second] = [await source.next(NEVER), await source.next(NEVER)];
    expect(await source.next(AbortSignal.timeout(300))).toBeUndefined();
    await commitAll(first);
    const third = await source.next(NEVER);
    expect(sorted([first, second, third].map(({ origin }) => origin.partition))).toEqual([0, 1, 2]);
    await Promise.all([second, third].map(commitAll));
  });

  test("leaves out all of an aborted transaction, though a key in it looks like a marker's", async () => {
    const topic = await stage.topic({ records: valid(1) });
    const aborted = valid(4, 100, (n) => ({ key: n === 101 ? Buffer.alloc(4) : null }));
    const config = { "transactional.id": topic };
    await stage.java.produce(topic, aborted, {
      transaction: "abort",
      config: { ...config, "batch.size": 1 },
    });
    await stage.java.produce(topic, valid(2, 1), { transaction: "commit", config });

    expect(numbersOf(await drain(topic))).toEqual([0, 1, 2]);
    const uncommitted = { group: uniqueName("group"), options: { isolation: "read_uncommitted" } };
    expect(numbersOf(await drain(topic, uncommitted))).toEqual([0, 100, 101, 102, 103, 1, 2]);
  });

  test("waits for an open transaction, and reads it once it is committed", async () => {
    const topic = await stage.topic({ records: valid(1) });
    const open = await stage.java.produce(topic, valid(1, 1), { transaction: "open" });
    await stage.java.produce(topic, valid(1, 2));
    expect(numbersOf(await drain(topic))).toEqual([0]);
    await open.commit();
    expect(numbersOf(await drain(topic))).toEqual([1, 2]);
  });

  test.each([false, true])(
    "commits past markers, so lag reaches 0 (exactly-once: %s)",
    async (exactlyOnce) => {
      const topic = await stage.topic();
      await stage.java.produce(topic, valid(2), { transaction: "commit" });
      const source = await stage.source(topic, { exactlyOnce });
      await take(source, 2);
      await stage.java.produce(topic, valid(3, 2), { transaction: "abort" });

      const stop = new AbortController();
      const waiting = source.next(stop.signal);
      expect(await stage.java.endOffsets(topic)).toEqual(["7"]);
      await eventually(() => stage.committed(topic)).toEqual({ 0: "7" });
      await eventually(() => source.seen.lag).toBe(0);
      stop.abort();
      expect(await waiting).toBeUndefined();
    },
  );

  test("reads across the gaps that compaction leaves, and commits past them", async () => {
    const config = { "cleanup.policy": "compact", "segment.ms": 1, "min.cleanable.dirty.ratio": 0 };
    const topic = await stage.topic({
      config,
      records: valid(9, 0, (n) => ({ key: `${n % 3}`, timestamp: 1 })),
    });
    await stage.java.produce(
      topic,
      valid(1, 9, () => ({ key: "last" })),
    );
    await eventually(() => stage.numbersIn(topic)).toEqual([6, 7, 8, 9]);

    const taken = await drain(topic);
    expect(taken.map(({ position }) => position.offset)).toEqual(["6", "7", "8", "9"]);
    expect(await stage.committed(topic)).toEqual({ 0: "10" });
  });

  test("goes on from an offset in the middle of a compressed batch", async () => {
    const topic = await stage.topic();
    await stage.java.produce(topic, valid(10), { compression: "lz4" });
    await stage.java.setGroupOffsets(topic, { [topic]: { 0: "7" } });
    expect(numbersOf(await drain(topic))).toEqual([7, 8, 9]);
  });

  test("reads batches that are larger than a fetch, in every partition", async () => {
    const topic = await stage.topic({ partitions: 3, config: { "max.message.bytes": 8_000_000 } });
    const big = range(3).map((n) => ({ partition: n, value: JSON.stringify({ n, pad: "x".repeat(5e6) }) }));
    await stage.java.produce(topic, big);
    expect(sorted(numbersOf(await drain(topic)))).toEqual([0, 1, 2]);
  });

  async function overtakenByRetention() {
    const topic = await stage.topic({ records: valid(10) });
    await stage.java.setGroupOffsets(topic, { [topic]: { 0: "3" } });
    await stage.java.deleteRecords(topic, 0, "7");
    const missed = `${topic} partition 0 was deleted up to offset 7 before this route read it, which misses 4 messages`;
    return { topic, missed };
  }

  test("halts when retention has overtaken it, and says how many messages it missed", async () => {
    const { topic, missed } = await overtakenByRetention();
    await expect(drain(topic)).rejects.toMatchObject({
      code: "would_lose_data",
      message: `${missed}. To go on from offset 7, set on_missed: continue on its source.`,
    });
    expect(await stage.committed(topic)).toEqual({ 0: "3" });
  });

  test("asks for the missing offset no more once it has halted, though nothing takes from it", async () => {
    const { topic } = await overtakenByRetention();
    const source = await stage.source(topic);
    await expect(source.next(NEVER)).rejects.toMatchObject({ code: "would_lose_data" });
    const send = vi.spyOn(BrokerConnection.prototype, "send");
    onTestFinished(() => send.mockRestore());
    await setTimeout(300);
    expect(send.mock.calls.filter(([{ request }]) => request.apiName === "Fetch")).toEqual([]);
  });

  test("goes on after retention when told to, with a warning", async () => {
    const { topic, missed } = await overtakenByRetention();
    const source = await stage.source(topic, { untilIdle: true, options: { on_missed: "continue" } });
    expect(numbersOf(await take(source))).toEqual([7, 8, 9]);
    expect(source.seen.warnings).toEqual([`${missed}. Going on from offset 7`]);
  });

  test("misses nothing by what was deleted before its group began", async () => {
    const topic = await stage.topic({ records: valid(10) });
    await stage.java.deleteRecords(topic, 0, "7");
    expect(numbersOf(await drain(topic))).toEqual([7, 8, 9]);
  });

  test("halts at an offset past the log's end, and keeps its digits past 2^53", async () => {
    const topic = await stage.topic({ records: valid(2) });
    await stage.java.setGroupOffsets(topic, { [topic]: { 0: "9007199254740993" } });
    await expect(drain(topic)).rejects.toThrow(
      `${topic} partition 0 ends at offset 2, before this route's 9007199254740993: the topic was recreated or cut short`,
    );
  });

  test("stops at once when its topic is deleted, so that it cannot read on in a new one of that name", async () => {
    const topic = await stage.topic({ records: valid(2) });
    const source = await stage.source(topic);
    await take(source, 2);
    await eventually(() => stage.committed(topic)).toEqual({ 0: "2" });
    await stage.java.deleteTopic(topic);
    // Well before the next look at the topics, 10 s after the join.
    await expect(source.next(AbortSignal.timeout(7000))).rejects.toMatchObject({
      code: "not_found",
      message: `the Kafka topic ${topic} does not exist`,
    });
  });

  test("tells its lag, the age of its backlog and the topic's retention, though nothing is taken", async () => {
    const timestamp = Date.now() - 60_000;
    const topic = await stage.topic({
      config: { "retention.ms": 3_600_000 },
      records: valid(4, 0, () => ({ timestamp })),
    });
    const told = {};
    const events = {
      info() {},
      lag: (_origin, lag) => Object.assign(told, { lag }),
      backlog: (_origin, backlog) => Object.assign(told, backlog),
    };
    const source = await stage.source(topic, { events });
    await eventually(() => told).toEqual({ lag: 4, oldestAt: timestamp, retentionMs: 3_600_000 });
    await take(source, 4);
    expect(told).toEqual({ lag: 0, oldestAt: undefined, retentionMs: 3_600_000 });
  });

  test("keeps a partition that waits from holding up the others", async () => {
    const topic = await stage.topic({ partitions: 2, records: valid(1, 0, () => ({ partition: 0 })) });
    const source = await stage.source(topic);
    const held = (await source.next(NEVER)).begin();
    await stage.java.produce(
      topic,
      valid(5000, 1, () => ({ partition: 1 })),
    );
    expect(numbersOf(await take(source, 5000))).toEqual(range(5000, 1));
    await held.abort();
  });
});

import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { describeKafka, uniqueName } from "../services/shared-kafka.js";
import { commitAll, eventually, NEVER, take } from "../transport/stand-in-route.js";
import { numbersOf, range, sorted, useKafka, valid } from "./stage.js";

const spread = (n) => ({ partition: n % 2 });

describeKafka("a Kafka source's group", () => {
  const stage = useKafka();
  const drain = async (topic, settings) => {
    const source = await stage.source(topic, { untilIdle: true, ...settings });
    const taken = await take(source);
    await source.close();
    return sorted(numbersOf(taken));
  };
  const memberIds = async (group) => (await stage.java.groupMembers(group)).map(({ memberId }) => memberId);

  test("keeps a member whose batch takes longer than its session", async () => {
    const topic = await stage.topic({ records: valid(3) });
    const source = await stage.source(topic, { options: { session_timeout: "2s" } });
    const batch = await source.next(NEVER);
    const members = await memberIds(topic);
    await setTimeout(3000);
    expect(await commitAll(batch)).toBe(true);
    expect(await memberIds(topic)).toEqual(members);
    expect(source.seen.infos).toEqual([`assigned ${topic} partition 0`]);
  });

  test("waits in a rebalance for the batch in flight, and nothing is read twice", async () => {
    const topic = await stage.topic({ partitions: 2, records: valid(10, 0, spread) });
    const first = await stage.source(topic, { untilIdle: true });
    const batches = [await first.next(NEVER), await first.next(NEVER)];
    await stage.java.produce(topic, valid(10, 10, spread));

    const joining = stage.source(topic, { untilIdle: true });
    await eventually(() => memberIds(topic)).toHaveLength(2);
    const early = numbersOf(batches.flatMap(({ messages }) => messages));
    await commitAll(batches[0]);
    // A heartbeat tells it of the rebalance, after which it takes no new batch.
    await setTimeout(1500);
    expect(await first.next(AbortSignal.timeout(100))).toBeUndefined();
    expect(await commitAll(batches[1])).toBe(true);

    const shares = await Promise.all([take(first), joining.then((second) => take(second))]);
    expect(shares.map(({ length }) => length)).toEqual([5, 5]);
    expect(sorted([...early, ...numbersOf(shares.flat())])).toEqual(range(20));
    expect(first.seen.warnings).toEqual([]);
  });

  test("revokes a batch that outlasts rebalance_timeout, and reads it again", async () => {
    const topic = await stage.topic({ records: valid(3) });
    const settings = { untilIdle: true, options: { rebalance_timeout: "3s" } };
    const first = await stage.source(topic, settings);
    const batch = await first.next(NEVER);
    const work = batch.begin();
    const joining = stage.source(topic, settings);
    await eventually(() => batch.revoked.aborted).toBe(true);
    await work.abort();

    const shares = await Promise.all([take(first), joining.then((second) => take(second))]);
    expect(numbersOf(shares.flat())).toEqual(range(3));
    expect(first.seen.warnings).toEqual([
      "the partitions were given up before all their work was committed, so some messages will be read again",
    ]);
  });

  test("is left at once by a source that closes", async () => {
    const topic = await stage.topic();
    const source = await stage.source(topic);
    expect(await memberIds(topic)).toHaveLength(1);
    await source.close();
    expect(await memberIds(topic)).toEqual([]);
  });

  test("begins at the end with start: latest, once, and misses nothing from then on", async () => {
    const topic = await stage.topic({ partitions: 2, records: valid(4, 0, spread) });
    expect(await drain(topic, { start: "latest" })).toEqual([]);
    await stage.java.addPartitions(topic, 3);
    await stage.java.produce(
      topic,
      valid(6, 4, (n) => ({ partition: n % 3 })),
    );
    expect(await drain(topic, { start: "latest" })).toEqual(range(6, 4));
  });

  test("begins at a time, or at the end of a partition that has nothing since", async () => {
    const stamped = (n) => ({ partition: n < 3 ? 1 : 0, timestamp: 1000 * n });
    const topic = await stage.topic({ partitions: 2, records: valid(10, 0, stamped) });
    expect(await drain(topic, { start: { time: 6000 } })).toEqual([6, 7, 8, 9]);
    expect(await stage.committed(topic)).toEqual({ 0: "7", 1: "3" });
  });

  test.each(["classic", "consumer"])(
    "takes over from a %s group only once that has stopped",
    async (protocol) => {
      const topic = await stage.topic({ partitions: 2, records: valid(10, 0, spread) });
      const start = { group: uniqueName("old") };
      await stage.java.setGroupOffsets(start.group, { [topic]: { 0: "1", 1: "1" } });
      const leave = await stage.java.joinGroup(start.group, topic, protocol);
      await expect(stage.source(topic, { start })).rejects.toMatchObject({
        retryable: true,
        message: `waiting for the group ${start.group} to stop, to take over its offsets`,
      });

      await leave();
      await stage.java.setGroupOffsets(start.group, { [topic]: { 0: "3", 1: "2" } });
      expect(await drain(topic, { start })).toEqual([5, 6, 7, 8, 9]);
      expect(await stage.committed(start.group, topic)).toEqual({ 0: "3", 1: "2" });
    },
  );

  test("refuses to take over from a group that has no offsets", async () => {
    const topic = await stage.topic({ records: valid(1) });
    await expect(stage.source(topic, { start: { group: "misspelt" } })).rejects.toMatchObject({
      code: "not_found",
      message: "the group misspelt has no offsets for this route's topics",
    });
  });
});

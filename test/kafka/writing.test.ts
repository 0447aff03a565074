import { expect, test } from "vitest";
import { describeKafka } from "../services/shared-kafka.js";
import { eventually, message, numbered, write } from "../transport/stand-in-route.js";
import { numbersOf, range, useKafka } from "./stage.js";

const from = (partition, partitionCount) => ({
  origin: { address: "kafka:source", partition, partitionCount },
});
const keyed = (count) => range(count).map((n) => message(`{"n":${n}}`, { key: `key-${n % 20}` }));
const confirmed = (count) => Array(count).fill("confirmed");

describeKafka("a Kafka sink", () => {
  const stage = useKafka();
  const partitionsIn = async (topic) => (await stage.java.consume(topic)).map(({ partition }) => partition);

  test("keeps the source's partition where the counts match, whatever the key", async () => {
    const topic = await stage.topic({ partitions: 4 });
    await write(await stage.sink(topic), keyed(20), from(3, 4));
    expect(await partitionsIn(topic)).toEqual(Array(20).fill(3));
  });

  test("otherwise puts each key where the Java producer does, in order", async () => {
    const [ours, theirs] = [await stage.topic({ partitions: 5 }), await stage.topic({ partitions: 5 })];
    await write(await stage.sink(ours), keyed(100), from(3, 4));
    await stage.java.produce(theirs, keyed(100));
    const places = async (topic) =>
      (await stage.java.consume(topic)).map(
        ({ partition, offset, value }) => `${partition} ${offset} ${value}`,
      );
    expect(await places(ours)).toEqual(await places(theirs));
  });

  test("keeps one origin's keyless messages together, in a partition that exists", async () => {
    const topic = await stage.topic({ partitions: 2 });
    await write(await stage.sink(topic, { role: "dlq" }), numbered(10), from(5, 6));
    expect(await partitionsIn(topic)).toEqual(Array(10).fill(1));
    expect(await stage.numbersIn(topic)).toEqual(range(10));
  });

  test.each(["before", "after"])("splits by a size limit that was set %s it opened", async (when) => {
    const config = { "max.message.bytes": "2000" };
    const topic = await stage.topic(when === "before" ? { config } : {});
    const sink = await stage.sink(topic);
    if (when === "after") await stage.java.setTopicConfig(topic, config);
    const messages = numbered(1000).with(400, message("x".repeat(2000)));

    const refusal = { cause: "it is larger than the topic takes (MESSAGE_TOO_LARGE)", tooLarge: true };
    expect(await write(sink, messages)).toEqual(confirmed(1000).with(400, refusal));
    expect(await stage.numbersIn(topic)).toEqual(range(1000).toSpliced(400, 1));
  });

  test("stores a message that fits only when compressed", async () => {
    const topic = await stage.topic({ config: { "max.message.bytes": 2000 } });
    const sink = await stage.sink(topic, { options: { compression: "gzip" } });
    expect(await write(sink, [message("x".repeat(50_000))])).toEqual(confirmed(1));
  });

  test("refuses only the keyless record of a batch for a compacted topic", async () => {
    const topic = await stage.topic({ config: { "cleanup.policy": "compact" } });
    const answers = await write(await stage.sink(topic), keyed(9).with(4, message('{"n":4}')));
    const cause = "the topic does not take such a record; a compacted one needs a key (INVALID_RECORD)";
    expect(answers).toEqual(confirmed(9).with(4, { cause, tooLarge: false }));
    expect(await stage.numbersIn(topic)).toEqual([0, 1, 2, 3, 5, 6, 7, 8]);
  });

  test("refuses only the record whose timestamp is too far ahead", async () => {
    const topic = await stage.topic({ config: { "message.timestamp.after.max.ms": 60_000 } });
    const early = message('{"n":2}', { timestamp: Date.now() + 3_600_000 });
    const answers = await write(await stage.sink(topic), numbered(5).with(2, early));
    const cause = "its timestamp is outside what the topic takes (INVALID_TIMESTAMP)";
    expect(answers).toEqual(confirmed(5).with(2, { cause, tooLarge: false }));
    expect(await stage.numbersIn(topic)).toEqual([0, 1, 3, 4]);
  });

  test.each(["compact", "compact,delete"])(
    "refuses a dead-letter topic whose policy is %s",
    async (policy) => {
      const topic = await stage.topic({ config: { "cleanup.policy": policy } });
      await expect(stage.sink(topic, { role: "dlq" })).rejects.toMatchObject({
        code: "would_lose_data",
        message: `the dead-letter topic ${topic} is compacted, so it would keep one dead letter for each key. Set its cleanup.policy to delete.`,
      });
    },
  );

  test("never recreates a deleted topic, and writes again once it is back", async () => {
    const topic = await stage.topic({ partitions: 2 });
    const sink = await stage.sink(topic);
    await write(sink, numbered(2), from(1, 2));
    await stage.java.deleteTopic(topic);
    await expect(write(sink, numbered(2, 2), from(1, 2))).rejects.toMatchObject({ code: "not_found" });
    expect(await stage.java.listTopics()).not.toContain(topic);

    await stage.topic({ name: topic });
    expect(await write(sink, numbered(2, 2), from(1, 2))).toEqual(confirmed(2));
    await eventually(async () => numbersOf(await stage.java.consume(topic))).toEqual([2, 3]);
  });
});

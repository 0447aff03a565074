import { afterAll, beforeAll, expect, test } from "vitest";
import { describeKafka, sharedKafka, uniqueName } from "../services/shared-kafka.js";
import { kafkaClient } from "./kafka-client.js";

const values = (records) => records.map((record) => String(record.value));
const BINARY = Buffer.from([0, 255, 128, 10]);
const AWKWARD = [
  {
    timestamp: 0,
    key: BINARY,
    value: Buffer.alloc(0),
    headers: [
      ["b", BINARY],
      ["__proto__", null],
      ["b", Buffer.alloc(0)],
    ],
  },
  { timestamp: 1_700_000_000_000, key: null, value: null, headers: [] },
];

describeKafka("the independent Kafka client", () => {
  let client;
  beforeAll(async () => {
    client = await kafkaClient(await sharedKafka());
  });
  afterAll(() => client?.close());

  async function newTopic(options = {}) {
    const topic = uniqueName("client");
    await client.createTopic(topic, options);
    return topic;
  }

  test("reads back the exact bytes, headers, partition and timestamp", async () => {
    const topic = await newTopic({ partitions: 2 });
    const records = AWKWARD.map((record) => ({ ...record, partition: 1 }));
    const { written } = await client.produce(topic, records, { compression: "zstd" });
    expect(written).toEqual([
      { partition: 1, offset: "0" },
      { partition: 1, offset: "1" },
    ]);
    expect(await client.consume(topic)).toEqual(
      records.map((record, at) => ({ ...record, offset: `${at}` })),
    );
    expect(await client.endOffsets(topic)).toEqual(["0", "2"]);
    expect(await client.consume(topic, { from: ["0", "1"] })).toMatchObject([{ offset: "1" }]);
  });

  test("hides aborted and open transactions unless asked for them", async () => {
    const topic = await newTopic();
    await client.produce(topic, [{ value: "aborted" }], { transaction: "abort" });
    await client.produce(topic, [{ value: "committed" }], { transaction: "commit" });
    const open = await client.produce(topic, [{ value: "open" }], { transaction: "open" });
    expect(values(await client.consume(topic))).toEqual(["committed"]);
    const everything = await client.consume(topic, { isolation: "read_uncommitted" });
    expect(values(everything)).toEqual(["aborted", "committed", "open"]);
    await open.commit();
    expect(values(await client.consume(topic))).toEqual(["committed", "open"]);
  });

  test("streams more records than fit one chunk, in order", async () => {
    const topic = await newTopic();
    const sent = Array.from({ length: 50_000 }, (_, index) => String(index));
    await client.produce(
      topic,
      sent.map((value) => ({ value })),
    );
    const chunks = [];
    for await (const chunk of client.stream(topic)) chunks.push(values(chunk));
    expect(chunks.length).toBeGreaterThan(1);
    expect(chunks.flat().join()).toBe(sent.join());
  });

  test("changes, trims and deletes a topic", async () => {
    const topic = await newTopic();
    await client.produce(topic, [{ value: "old" }, { value: "new" }]);
    await client.deleteRecords(topic, 0, "1");
    await client.addPartitions(topic, 3);
    expect(await client.endOffsets(topic)).toEqual(["2", "0", "0"]);
    expect(values(await client.consume(topic))).toEqual(["new"]);

    await client.setTopicConfig(topic, { "max.message.bytes": 100 });
    await expect(client.produce(topic, [{ value: "x".repeat(200) }])).rejects.toThrow("RecordTooLarge");

    await client.deleteTopic(topic);
    await expect(client.consume(topic)).rejects.toThrow(`there is no topic ${topic}`);
    expect(await client.listTopics()).not.toContain(topic);
  });

  test("sets and reads a group's offsets, past 2^53", async () => {
    const [topic, group] = [await newTopic({ partitions: 2 }), uniqueName("group")];
    expect(await client.committedOffsets(group)).toEqual({});
    expect(await client.groupMembers(group)).toEqual([]);
    await client.setGroupOffsets(group, { [topic]: { 1: "9007199254740993" } });
    expect(await client.committedOffsets(group)).toEqual({ [topic]: { 1: "9007199254740993" } });
  });

  test("decodes the batch that it encodes, and refuses a damaged one", async () => {
    const records = [
      { ...AWKWARD[0], offset: "5" },
      { ...AWKWARD[1], offset: "9" },
    ];
    const batch = await client.encodeBatch(records, { compression: "lz4", baseOffset: "5" });
    expect(await client.decodeBatch(batch)).toEqual(records);
    await expect(client.decodeBatch(batch.subarray(0, -1))).rejects.toThrow("cut short");
    batch[batch.length - 1] ^= 1;
    await expect(client.decodeBatch(batch)).rejects.toThrow("CorruptRecord");
  });
});

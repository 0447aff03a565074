import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { crc32c } from "@node-rs/crc32";
import kafkajs from "kafkajs";
import { afterAll, beforeAll, expect, test } from "vitest";
import { COMPRESSIONS, loadCodec } from "../../src/transport/kafka/compression/index.js";
import { kafkaClient } from "../kafka-client/kafka-client.js";
import { describeKcat, kcat } from "../services/kcat.js";
import { describeKafka, sharedKafka, sharedKafkaClient, uniqueName } from "../services/shared-kafka.js";

const NAMES = COMPRESSIONS.slice(1);
const LIMIT = 16 * 1024 * 1024;
const AT = { length: 8, crc: 17, attributes: 21, records: 61 };

const orders = (count) =>
  Array.from({ length: count }, (_, id) => JSON.stringify({ id, note: "é".repeat(id % 40) }));
const digest = (parts) =>
  parts.reduce((hash, part) => hash.update(part).update("\n"), createHash("sha1")).digest("hex");

/** Each takes another path through a codec: one short block, many blocks, stored blocks, long runs. */
const BATCHES = {
  "one short record": ["{}"],
  "many records": orders(10_000),
  "bytes that do not shrink": [createHash("shake256", { outputLength: 300_000 }).digest()],
  "5 MB of one letter": ["a".repeat(5_000_000)],
};

function compressed(plainBatch, name, codec) {
  const batch = Buffer.concat([
    plainBatch.subarray(0, AT.records),
    codec.compress(plainBatch.subarray(AT.records)),
  ]);
  batch.writeInt32BE(batch.length - AT.length - 4, AT.length);
  batch.writeInt16BE(COMPRESSIONS.indexOf(name), AT.attributes);
  batch.writeUInt32BE(crc32c(batch.subarray(AT.attributes)), AT.crc);
  return batch;
}

describeKafka("compression, against the Java client", () => {
  let java;
  beforeAll(async () => {
    java = await kafkaClient();
  });
  afterAll(() => java?.close());

  const cases = NAMES.flatMap((name) => Object.keys(BATCHES).map((batch) => [name, batch]));
  test.each(cases)("%s passes both ways with %s", async (name, batch) => {
    const codec = await loadCodec(name);
    const records = BATCHES[batch].map((value) => ({ value }));
    const plain = await java.encodeBatch(records);
    const expected = plain.subarray(AT.records);

    const theirs = (await java.encodeBatch(records, { compression: name })).subarray(AT.records);
    expect(codec.decompress(theirs, expected.length).equals(expected)).toBe(true);
    expect(() => codec.decompress(theirs, expected.length - 1)).toThrow("more than the limit");

    const read = await java.decodeBatch(compressed(plain, name, codec));
    expect(digest(read.map(({ value }) => value))).toBe(digest(BATCHES[batch]));
  });
});

// kafkajs, as published, only carries the batches between the codec and the broker.
describeKcat("compression, against librdkafka", () => {
  const lines = orders(8000);
  let bootstrap;
  let java;
  let kafka;
  beforeAll(async () => {
    bootstrap = await sharedKafka();
    java = await sharedKafkaClient();
    kafka = new kafkajs.Kafka({ brokers: bootstrap.split(","), logLevel: kafkajs.logLevel.NOTHING });
  });

  /** librdkafka sends a batch plain when it doubts the broker, so the calls are counted. */
  async function setUp(name) {
    const [codec, topic, calls] = [await loadCodec(name), uniqueName(name), { compress: 0, decompress: 0 }];
    kafkajs.CompressionCodecs[COMPRESSIONS.indexOf(name)] = () => ({
      async compress(encoder) {
        calls.compress++;
        return codec.compress(encoder.buffer);
      },
      async decompress(data) {
        calls.decompress++;
        return codec.decompress(data, LIMIT);
      },
    });
    await java.createTopic(topic);
    return { topic, calls };
  }

  test.each(NAMES)("librdkafka reads our %s", async (name) => {
    const { topic, calls } = await setUp(name);
    const producer = kafka.producer({ createPartitioner: kafkajs.Partitioners.DefaultPartitioner });
    await producer.connect();
    const messages = lines.map((value) => ({ value }));
    await producer
      .send({ topic, messages, compression: COMPRESSIONS.indexOf(name) })
      .finally(producer.disconnect);
    const printed = await kcat(["-C", "-b", bootstrap, "-t", topic, "-e", "-q", "-c", `${lines.length}`]);
    expect(digest(printed.trimEnd().split("\n"))).toBe(digest(lines));
    expect(calls.compress).toBeGreaterThan(0);
  });

  test.each(NAMES)("we read librdkafka's %s", async (name) => {
    const { topic, calls } = await setUp(name);
    await kcat(
      ["-P", "-b", bootstrap, "-t", topic, "-X", `compression.codec=${name}`, "-X", "linger.ms=200"],
      lines.join("\n"),
    );
    const consumer = kafka.consumer({ groupId: topic, maxWaitTimeInMs: 50 });
    const read = [];
    try {
      await consumer.subscribe({ topic, fromBeginning: true });
      await consumer.run({ eachMessage: async ({ message }) => void read.push(message.value) });
      await expect.poll(() => read.length).toBe(lines.length);
    } finally {
      await consumer.disconnect();
    }
    expect(digest(read)).toBe(digest(lines));
    expect(calls.decompress).toBeGreaterThan(0);
  });
});

test.each([
  ["gzip", []],
  ["snappy", ["snappy"]],
  ["lz4", ["lz4-napi"]],
])("using %s loads no other codec's package", (name, expected) => {
  const module = new URL("../../dist/transport/kafka/compression/index.js", import.meta.url);
  const script = `
    const { loadCodec } = await import(${JSON.stringify(module)});
    await loadCodec("${name}");
    const { createRequire } = await import("node:module");
    console.log(Object.keys(createRequire(import.meta.url).cache).join());`;
  const loaded = execFileSync(process.execPath, ["--input-type=module", "-e", script], { encoding: "utf8" });
  expect(["snappy", "lz4-napi", "zstd-wasm"].filter((one) => loaded.includes(one))).toEqual(expected);
});

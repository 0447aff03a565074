import fc from "fast-check";
import { afterAll, beforeAll, expect, test } from "vitest";
import { COMPRESSIONS, loadCodec } from "../../src/transport/kafka/compression/index.js";
import { sharesOf } from "../../src/transport/kafka/producer/partitioner.js";
import { decodeBatch, splitBatches } from "../../src/transport/kafka/workarounds/record-decoder.js";
import { encodeBatch } from "../../src/transport/kafka/workarounds/record-encoder.js";
import { kafkaClient } from "../kafka-client/kafka-client.js";
import { describeKafka } from "../services/shared-kafka.js";

const SEEDED = { seed: 9092, numRuns: 30 };
const NOW = 1_767_607_200_000;
const LONGEST = 2n ** 63n - 1n;

// The sizes at which a length takes another byte.
const edgeBytes = fc.constantFrom(0, 63, 64, 8191, 8192).map((size) => Buffer.alloc(size, 0xff));
const bytes = fc.oneof(
  { weight: 8, arbitrary: fc.uint8Array().map((array) => Buffer.from(array)) },
  { weight: 3, arbitrary: fc.constant(null) },
  { weight: 1, arbitrary: edgeBytes },
);
const headerName = fc.oneof(
  fc.constantFrom("__proto__", "constructor", "7", "1", "", "twice", "twice"),
  fc.string({ unit: "grapheme" }),
);
const recordsWith = (timestamp) =>
  fc.array(
    fc.record({
      key: bytes,
      value: bytes,
      headers: fc.array(fc.tuple(headerName, bytes), { maxLength: 5 }),
      timestamp,
      gap: fc.constantFrom(0n, 0n, 1n, 70n, 100_000n),
    }),
    { minLength: 1, maxLength: 80, size: "medium" },
  );
const anyTimestamp = fc.oneof(
  fc.constantFrom(0n, -1n, 2n ** 31n, 2n ** 52n, 2n ** 53n + 1n, LONGEST),
  fc.bigInt(BigInt(NOW), BigInt(NOW + 2 ** 32)),
  fc.bigInt(0n, LONGEST),
);
const anyOffset = fc.oneof(fc.constantFrom(0n, 2n ** 53n - 2n, 2n ** 62n), fc.bigInt(0n, 2n ** 62n));

const plain = ({ key, value, headers }, timestamp, offset) => ({
  key,
  value,
  headers,
  timestamp: String(timestamp),
  offset: String(offset),
});

/** Buffers are compared byte by byte, which takes minutes. */
const textOf = (buffer) => buffer?.toString("hex") ?? null;
const comparable = (records) =>
  records.map(({ key, value, headers, ...rest }) => ({
    ...rest,
    key: textOf(key),
    value: textOf(value),
    headers: headers.map(([name, header]) => [name, textOf(header)]),
  }));
const expectSame = (actual, expected) => expect(comparable(actual)).toEqual(comparable(expected));

describeKafka("the record codec, beside the Java client's", () => {
  let java;
  beforeAll(async () => {
    java = await kafkaClient();
  });
  afterAll(() => java?.close());

  async function javaReads(messages, name) {
    const compression = [COMPRESSIONS.indexOf(name), await loadCodec(name)];
    const stamp = { producerId: 7n, producerEpoch: 0, sequence: 0, transactional: false, now: NOW };
    const read = await java.decodeBatch(encodeBatch(messages, { ...stamp, compression }));
    return read.map((record) => plain(record, record.timestamp, record.offset));
  }

  test.each(COMPRESSIONS)("reads what Java wrote with %s, and passes it on unchanged", async (name) => {
    const codec = await loadCodec(name);
    const property = fc.asyncProperty(recordsWith(anyTimestamp), anyOffset, async (records, baseOffset) => {
      let next = baseOffset;
      const written = records.map((record) => {
        next += record.gap + 1n;
        return plain(record, record.timestamp, next - 1n);
      });
      const stored = await java.encodeBatch(written, { compression: name, baseOffset: String(baseOffset) });

      const [batch] = splitBatches(stored, []);
      const read = [];
      decodeBatch(batch.bytes, codec, 2 ** 26, baseOffset, read);
      expect(batch.nextOffset).toBe(next);
      expectSame(
        read.map((each) => plain(each, each.exactTimestamp, each.position.offset)),
        written,
      );
      expectSame(
        await javaReads(read, name),
        written.map((each, at) => plain(each, each.timestamp, at)),
      );
    });
    await fc.assert(property, SEEDED);
  });

  test.each(COMPRESSIONS)("writes other systems' messages with %s as Java reads them", async (name) => {
    const timestamp = fc.oneof(fc.constantFrom(0, null, -1, 2 ** 53 + 2, 2 ** 62), fc.maxSafeNat());
    const property = fc.asyncProperty(recordsWith(timestamp), async (messages) => {
      const expected = messages.map((each, at) => plain(each, BigInt(each.timestamp ?? NOW), at));
      expectSame(await javaReads(messages, name), expected);
    });
    await fc.assert(property, SEEDED);
  });

  test("puts each key in the partition that Java does", async () => {
    const keys = fc.array(
      bytes.filter((key) => key !== null),
      { minLength: 50, maxLength: 50 },
    );
    const property = fc.asyncProperty(keys, fc.integer({ min: 1, max: 1000 }), async (keys, count) => {
      const ours = [];
      const messages = keys.map((key) => ({ key }));
      for (const [partition, indexes] of sharesOf(messages, { address: "file:in.jsonl" }, count)) {
        for (const index of indexes) ours[index] = partition;
      }
      expect(ours).toEqual(await java.partitionsOf(keys, count));
    });
    await fc.assert(property, SEEDED);
  });
});

import { crc32c } from "@node-rs/crc32";
import { expect, test } from "vitest";
import { loadCodec } from "../compression/index.js";
import { AT } from "../workarounds/batch-format.js";
import { splitBatches } from "../workarounds/record-decoder.js";
import { encodeBatch } from "../workarounds/record-encoder.js";
import { Backlog } from "./backlog.js";

const codecs = new Map([
  [0, await loadCodec("none")],
  [1, await loadCodec("gzip")],
]);

function batchAt(offset, values, { codec = 0, lastOffsetDelta = values.length - 1 } = {}) {
  const messages = values.map((value) => ({
    key: null,
    value: Buffer.from(value),
    headers: [],
    timestamp: 5,
  }));
  const stamp = { producerId: 1n, producerEpoch: 0, sequence: 0, transactional: false, now: 0 };
  const batch = encodeBatch(messages, { ...stamp, compression: [codec, codecs.get(codec)] });
  batch.writeBigInt64BE(offset, AT.baseOffset);
  batch.writeInt32BE(lastOffsetDelta, AT.lastOffsetDelta);
  batch.writeUInt32BE(crc32c(batch.subarray(AT.attributes)), AT.checksum);
  return batch;
}

function backlogOf(from, ...batches) {
  const backlog = new Backlog(from);
  backlog.add(splitBatches(Buffer.concat(batches), []));
  return backlog;
}

const peek = (backlog) =>
  backlog.peek(codecs, 1000).map(({ position, value }) => `${position.offset} ${value}`);

test("offsets stay exact past 2^53", () => {
  const backlog = backlogOf(2n ** 53n + 1n, batchAt(2n ** 53n, ["a", "b", "c"]));
  expect(peek(backlog)).toEqual(["9007199254740993 b", "9007199254740994 c"]);
  expect(backlog.offsetAfter(2)).toBe(9007199254740995n);
});

test("the offset to commit passes the gaps that follow a message, and no message", () => {
  const backlog = backlogOf(
    0n,
    batchAt(0n, ["a"], { lastOffsetDelta: 4 }),
    batchAt(9n, ["b"], { lastOffsetDelta: 2 }),
  );
  expect(peek(backlog)).toEqual(["0 a", "9 b"]);
  expect([1, 2].map((count) => backlog.offsetAfter(count))).toEqual([9n, 12n]);
  backlog.acknowledge(2);
  expect([backlog.isEmpty, backlog.bytes]).toEqual([true, 0]);
});

test("a batch that the fetch cut short is fetched again", () => {
  const backlog = backlogOf(0n, batchAt(0n, ["a"]), batchAt(1n, ["b"]).subarray(0, -1));
  expect(peek(backlog)).toEqual(["0 a"]);
  expect(backlog.fetchOffset).toBe(1n);
});

test("nothing is read past a batch with a wrong checksum", () => {
  const damaged = batchAt(1n, ["b"]).fill("x", AT.records + 6, AT.records + 7);
  expect(peek(backlogOf(0n, batchAt(0n, ["a"]), damaged, batchAt(2n, ["c"])))).toEqual(["0 a"]);
  expect(() => splitBatches(damaged, [])).toThrow("a batch does not match its checksum");
});

test("a record in a format from before Kafka 0.11 is refused", () => {
  const old = batchAt(0n, ["a"]).fill(1, AT.magic, AT.magic + 1);
  expect(() => splitBatches(old, [])).toThrow("its records are in a format from before Kafka 0.11");
});

test("what comes before a batch that is too large to open is delivered first", () => {
  const backlog = backlogOf(0n, batchAt(0n, ["a"]), batchAt(1n, ["x".repeat(2000)], { codec: 1 }));
  expect(peek(backlog)).toEqual(["0 a"]);
  backlog.acknowledge(1);
  expect(() => peek(backlog)).toThrow(/^offset 1: .*more than the limit of 1000 bytes/);
});

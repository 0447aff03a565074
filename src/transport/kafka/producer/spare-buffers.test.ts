import { expect, test } from "vitest";
import { loadCodec } from "../compression/index.js";
import { encodeBatch } from "../workarounds/record-encoder.js";
import { SpareBuffers } from "./spare-buffers.js";

const KIB = 1024;

test.each([1, 32 * KIB - 1, 32 * KIB, 32 * KIB + 1, 1024 * KIB, 1024 * KIB + 1])(
  "%i bytes fit in what is taken",
  (size) => {
    expect(new SpareBuffers().take(size).length).toBeGreaterThanOrEqual(size);
  },
);

test("a buffer has one holder at a time, and 8 MiB of them are kept", () => {
  const buffers = new SpareBuffers();
  const takeMany = () => Array.from({ length: 20 }, () => buffers.take(1000 * KIB));
  const first = takeMany();
  for (const buffer of first) buffers.giveBack(buffer);
  const second = takeMany();
  expect(new Set(second).size).toBe(20);
  expect(second.filter((buffer) => first.includes(buffer)).length).toBe(8);
});

test("a batch is the same whatever its buffer held before", async () => {
  const compression = [0, await loadCodec("none")];
  const stamp = { producerId: 7n, producerEpoch: 0, sequence: 0, transactional: false, now: 5, compression };
  const messages = [{ key: null, value: Buffer.from("a"), headers: [["b", null]], timestamp: null }];
  const over = (byte, extra) => encodeBatch(messages, stamp, (size) => Buffer.alloc(size + extra, byte));
  expect(over(0xff, 100)).toEqual(over(0, 0));
});

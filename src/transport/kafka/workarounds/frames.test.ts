import fc from "fast-check";
import { expect, test } from "vitest";
import { Frames } from "./frames.js";
import { Writer } from "./wire.js";

test("frames come out as they were written, however the reads cut them", () => {
  const sizes = fc.array(fc.oneof(fc.nat(9), fc.constantFrom(250, 4095, 4096, 9000)), { maxLength: 8 });
  const check = (lengths, cuts) => {
    const sent = lengths.map((length, at) => Buffer.alloc(length, `frame ${at}`));
    const stream = sent.reduce((writer, frame) => writer.bytes(frame), new Writer()).finish();
    const received = [];
    const frames = new Frames((frame) => received.push(frame));
    const read = Buffer.alloc(20_000);
    for (let at = 0, turn = 0; at < stream.length; turn++) {
      const length = stream.copy(read, 0, at, at + cuts[turn % cuts.length]);
      frames.add(read, length);
      at += length;
    }
    expect(received.map(String)).toEqual(sent.map(String));
  };
  const cuts = fc.array(fc.constantFrom(1, 2, 3, 5, 700, 20_000), { minLength: 1 });
  fc.assert(fc.property(sizes, cuts, check), { seed: 4, numRuns: 100 });
});

test("a size below 0 is refused", () => {
  expect(() => new Frames(() => {}).add(Buffer.alloc(4, 0xff), 4)).toThrow(RangeError);
});

import { createHash } from "node:crypto";
import fc from "fast-check";
import { compressFrameSync } from "lz4-napi";
import { compressSync as snappyBlock } from "snappy";
import { describe, expect, test } from "vitest";
import { COMPRESSIONS, loadCodec } from "./index.js";

const MIB = 1024 * 1024;
const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");
const noise = (length) => createHash("shake256", { outputLength: length }).digest();
const orders = (count) =>
  Buffer.from(Array.from({ length: count }, (_, id) => `{"id":${id},"total":${(id * 7919) % 1000}}`).join());

test("the names stand in the order of Kafka's ids", () => {
  expect(COMPRESSIONS).toEqual(["none", "gzip", "snappy", "lz4", "zstd"]);
});

test.each(COMPRESSIONS)("%s reads what it writes, up to the limit and not a byte past it", async (name) => {
  const codec = await loadCodec(name);
  expect(codec.decompress(codec.compress(Buffer.alloc(0)), 0)).toHaveLength(0);
  const sizes = [1, 255, 256, 32_768, 32_769, 65_792, 131_073];
  for (const data of [...sizes.map(noise), orders(20), orders(50_000), Buffer.alloc(5 * MIB)]) {
    const packed = codec.compress(data);
    expect(codec.decompress(packed, data.length).equals(data)).toBe(true);
    expect(codec.decompress(packed, Number.POSITIVE_INFINITY).equals(data)).toBe(true);
    expect(() => codec.decompress(packed, data.length - 1)).toThrow(`limit of ${data.length - 1} bytes`);
  }
});

describe.each(COMPRESSIONS.slice(1))("%s", async (name) => {
  const codec = await loadCodec(name);
  const data = orders(200);
  const packed = codec.compress(data);

  test("makes JSON smaller", () => {
    expect(packed.length).toBeLessThan(data.length / 2);
  });

  test("reads a view into a larger buffer, and keeps an earlier result intact", () => {
    const view = Buffer.concat([noise(61), packed, noise(9)]).subarray(61, -9);
    const first = codec.decompress(view, MIB);
    codec.decompress(codec.compress(noise(data.length)), MIB);
    expect(first.equals(data)).toBe(true);
  });

  test("still works after it is loaded again", async () => {
    expect((await loadCodec(name)).decompress(packed, MIB).equals(data)).toBe(true);
  });

  test("reads streams joined end to end, under one limit", () => {
    const twice = Buffer.concat([packed, packed]);
    expect(codec.decompress(twice, 2 * data.length).toString()).toBe(`${data}${data}`);
    expect(() => codec.decompress(twice, 2 * data.length - 1)).toThrow("more than the limit");
  });

  test("refuses data that is cut short anywhere", () => {
    const xerialHeaderAlone = name === "snappy" ? 16 : -1;
    for (let length = 0; length < packed.length; length++) {
      if (length === xerialHeaderAlone) continue;
      expect(() => codec.decompress(packed.subarray(0, length), MIB), `${length}`).toThrow("cannot be read");
    }
  });

  test("refuses bytes after the end", () => {
    const longer = Buffer.concat([packed, Buffer.from("left over")]);
    expect(() => codec.decompress(longer, MIB)).toThrow(`a batch compressed with ${name} cannot be read`);
  });

  test("meets damage with invalid_input or a bounded result, and works afterwards", () => {
    const place = fc.oneof(fc.nat(24), fc.nat(packed.length - 1));
    const changes = fc.array(fc.tuple(place, fc.nat(255)), { minLength: 1, maxLength: 4 });
    const property = fc.property(changes, (bytes) => {
      const damaged = Buffer.from(packed);
      for (const [at, byte] of bytes) damaged[at] = byte;
      try {
        return codec.decompress(damaged, data.length).length <= data.length;
      } catch (error) {
        return error.code === "invalid_input";
      }
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
    expect(codec.decompress(packed, MIB).equals(data)).toBe(true);
  });
});

describe("snappy's two forms", async () => {
  const codec = await loadCodec("snappy");

  test("writes xerial's framing", () => {
    expect(codec.compress(Buffer.from("a"))).toEqual(
      hex("82534e4150505900 00000001 00000001 00000003 010061"),
    );
  });

  test("reads a bare block", () => {
    expect(codec.decompress(snappyBlock(orders(9000)), MIB).equals(orders(9000))).toBe(true);
  });

  test("refuses a block that claims 4 GiB", () => {
    expect(() => codec.decompress(hex("ffffffff0f 0061"), MIB)).toThrow("more than the limit");
  });
});

describe("lz4's frames", async () => {
  const codec = await loadCodec("lz4");

  test("writes independent blocks, the only kind that the Java client reads", () => {
    expect(codec.compress(orders(50_000))[4] & 0x20).toBe(0x20);
  });

  test("reads and checks checksums", () => {
    const frame = compressFrameSync(noise(100), { contentChecksum: true, blockChecksums: true });
    expect(codec.decompress(frame, MIB)).toEqual(noise(100));
    frame[50] ^= 1;
    expect(() => codec.decompress(frame, MIB)).toThrow(/checksum/i);
  });

  test("never gives part of a frame for the whole, as the library does at an empty block", () => {
    const frame = hex("04224d18 604082 01000080 61 00000080 01000080 62 00000000");
    expect(() => codec.decompress(frame, MIB)).toThrow("a frame of 2 bytes gave 1");
  });
});

describe("zstd's frames", async () => {
  const codec = await loadCodec("zstd");
  /** A frame with no stated size, of blocks that each repeat "a" for 128 KiB. */
  const streamed = (blocks) => hex(`28b52ffd 0058 ${"02001061".repeat(blocks - 1)} 03001061`);

  test("reads a frame that states no size, up to the limit", () => {
    expect(codec.decompress(streamed(24), 3 * MIB).equals(Buffer.alloc(3 * MIB, "a"))).toBe(true);
    expect(() => codec.decompress(streamed(24), 3 * MIB - 1)).toThrow("more than the limit");
  });

  test("refuses 256 KiB that would expand to 8 GiB", () => {
    expect(() => codec.decompress(streamed(65_536), MIB)).toThrow("more than the limit of 1048576 bytes");
  });

  test.each([
    ["2^32 + 1", "0100000001000000"],
    ["2^64 - 1", "ffffffffffffffff"],
  ])("refuses a frame of one byte that claims %s", (_, size) => {
    const frame = hex(`28b52ffd e0 ${size} 090000 61`);
    expect(() => codec.decompress(frame, MIB)).toThrow("states a size that its blocks cannot hold");
  });

  test("calls a frame that outgrows its stated size corrupt, not too large", () => {
    expect(() => codec.decompress(hex("28b52ffd 20 01 110000 6162"), MIB)).toThrow("cannot be read");
  });

  test("passes over a skippable frame", () => {
    const data = Buffer.concat([hex("532a4d18 02000000 ffff"), codec.compress(Buffer.from("kept"))]);
    expect(codec.decompress(data, MIB).toString()).toBe("kept");
  });
});

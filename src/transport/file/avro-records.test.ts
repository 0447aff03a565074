import { Readable } from "node:stream";
import avsc from "avsc";
import { describe, expect, it } from "vitest";
import { loadCodec } from "../kafka/compression/index.js";
import { avroRecords } from "./avro-records.js";
import { ReadAhead } from "./read-ahead.js";

const SYNC = Buffer.alloc(16, 7);
const encode = (type, value) => avsc.Type.forSchema(type).toBuffer(value);

function header(codec = "null", schema = '"int"') {
  const metadata = { "avro.codec": codec, "avro.schema": schema };
  return Buffer.concat([Buffer.from("Obj\x01"), encode({ type: "map", values: "string" }, metadata), SYNC]);
}
const block = (count, data, sync = SYNC) =>
  Buffer.concat([encode("long", count), encode("bytes", Buffer.from(data)), sync]);

/** Each record as `LINE TEXT`, and last the error, if one ended them. The file comes a byte at a time. */
async function read(...parts) {
  const input = new ReadAhead(Readable.from([...Buffer.concat(parts)].map((byte) => Buffer.of(byte))));
  const found = [];
  try {
    for await (const records of avroRecords(input, { name: "a.avro", maxRecordBytes: 1000, maxDepth: 9 })) {
      found.push(...records.map(({ line, bytes }) => `${line} ${bytes}`));
    }
  } catch (error) {
    found.push(error.message);
  }
  return found;
}

describe("an Avro container file", () => {
  it("gives its records, numbered across blocks, and may have none", async () => {
    expect(await read(header(), block(2, [2, 4]), block(0, []), block(1, [1]))).toEqual([
      "1 1",
      "2 2",
      "3 -1",
    ]);
    expect(await read(header())).toEqual([]);
  });

  it("may be compressed with zstandard", async () => {
    const data = (await loadCodec("zstd")).compress(Buffer.from([2, 4]));
    expect(await read(header("zstandard"), block(2, data))).toEqual(["1 1", "2 2"]);
  });

  it.each([
    [block(1, [2], Buffer.alloc(16)), "a block's end is damaged"],
    [Buffer.concat([encode("long", 1), encode("long", 4e9)]), "a block claims more than 1000 bytes"],
    [Buffer.of(1, 1), "a block has no valid size"],
    [block(4e9, [2]), "in its block, the message is not Avro: a list claims 4000000000 items at byte 0"],
    [
      block(0, [2]),
      "in its block, the message is not Avro: more bytes follow the block's last record at byte 0",
    ],
  ])("ends at a damaged block, after the records before it (%#)", async (damaged, cause) => {
    expect(await read(header(), block(1, [2]), damaged)).toEqual([
      "1 1",
      `cannot read a.avro from record 2 on: ${cause}`,
    ]);
  });

  it("is refused for a wrong checksum, a cut header or a bad schema", async () => {
    expect(await read(header("snappy"), block(1, [1, 0, 2, 0, 0, 0, 0]))).toEqual([
      "cannot read a.avro from record 1 on: a block does not decompress: its checksum is wrong",
    ]);
    expect(await read(header().subarray(0, -1))).toEqual([
      "cannot read a.avro: its Avro header is cut short or damaged",
    ]);
    expect(await read(header("null", "{"))).toEqual(["cannot read the schema in a.avro: it is not JSON."]);
  });
});

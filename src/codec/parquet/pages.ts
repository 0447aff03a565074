// hyparquet's own readers decode a whole row group at once, and round decimals and times. So Weir takes only
// its decoders, whose interface is not public: the package's version is pinned.

import { crc32 } from "node:zlib";
import type { Encoding, ParquetType } from "hyparquet";
import { parquetHeader } from "hyparquet/src/column.js";
import { deltaBinaryUnpack, deltaByteArray, deltaLengthByteArray } from "hyparquet/src/delta.js";
import { byteStreamSplit } from "hyparquet/src/encoding.js";
import { readPlain } from "hyparquet/src/plain.js";
import { readRuns } from "./runs.js";

const MAX_PAGE_BYTES = 256 * 1024 * 1024;
const MAX_PAGE_VALUES = 2 ** 24;
const LENGTH_BYTES = 4;

export type Decompress = (data: Uint8Array, size: number) => Uint8Array;

export interface ColumnLayout {
  readonly type: ParquetType;
  readonly typeLength: number | undefined;
  /** The highest levels. An entry has a value if its definition level is this one. */
  readonly definition: number;
  readonly repetition: number;
  readonly decompress: Decompress;
}

export interface Page {
  readonly definitions: Uint32Array;
  readonly repetitions: Uint32Array;
  readonly values: ArrayLike<unknown>;
}

const readerOf = ({ buffer, byteOffset, length }: Uint8Array) => ({
  view: new DataView(buffer, byteOffset, length),
  offset: 0,
});

/** A damaged header may hold anything, or nothing, where a number belongs. */
function upTo(most: number, claimed: unknown): number {
  if (typeof claimed === "number" && claimed >= 0 && claimed <= most && Number.isInteger(claimed))
    return claimed;
  throw new Error("a page is damaged, or too large");
}

/** Splits bytes that start with the length of their first part. */
function cutAtLength(bytes: Uint8Array): [Uint8Array, Uint8Array] {
  const end = upTo(bytes.length, LENGTH_BYTES + readerOf(bytes).view.getUint32(0, true));
  return [bytes.subarray(LENGTH_BYTES, end), bytes.subarray(end)];
}

/** The data pages of one column of a row group. */
export function* pagesOf(chunk: Uint8Array, layout: ColumnLayout): Generator<Page> {
  let dictionary: ArrayLike<unknown> = [];
  for (const reader = readerOf(chunk); reader.offset < chunk.length; ) {
    const header = parquetHeader(reader);
    const {
      data_page_header: first,
      data_page_header_v2: second,
      dictionary_page_header: words,
      crc,
    } = header;
    const end = reader.offset + upTo(chunk.length - reader.offset, header.compressed_page_size);
    const stored = chunk.subarray(reader.offset, end);
    reader.offset = end;
    if (crc !== undefined && crc32(stored) !== crc >>> 0) throw new Error("a page's checksum is wrong");
    const size = upTo(MAX_PAGE_BYTES, header.uncompressed_page_size);
    const count = upTo(MAX_PAGE_VALUES, (words ?? first ?? second)?.num_values);

    let [repeated, defined, rest] = [stored, stored, stored];
    if (second) {
      const middle = upTo(stored.length, second.repetition_levels_byte_length);
      const start = middle + upTo(stored.length - middle, second.definition_levels_byte_length);
      [repeated, defined, rest] = [
        stored.subarray(0, middle),
        stored.subarray(middle, start),
        stored.subarray(start),
      ];
      if (second.is_compressed !== false) rest = layout.decompress(rest, upTo(size, size - start));
    } else rest = layout.decompress(stored, size);
    if (words) {
      dictionary = valuesIn(rest, "PLAIN", count, layout, []);
      continue;
    }
    if (first && layout.repetition > 0) [repeated, rest] = cutAtLength(rest);
    if (first && layout.definition > 0) [defined, rest] = cutAtLength(rest);
    const definitions = readRuns(defined, 32 - Math.clz32(layout.definition), count);
    const repetitions = readRuns(repeated, 32 - Math.clz32(layout.repetition), count);
    const present = definitions.reduce((sum, level) => sum + (level === layout.definition ? 1 : 0), 0);
    const values =
      present === 0 ? [] : valuesIn(rest, (first ?? second)?.encoding, present, layout, dictionary);
    yield { definitions, repetitions, values };
  }
}

function valuesIn(
  bytes: Uint8Array,
  encoding: Encoding | undefined,
  count: number,
  { type, typeLength }: ColumnLayout,
  dictionary: ArrayLike<unknown>,
): ArrayLike<unknown> {
  // Some decoders read past the end of their view, where other data would be taken for values.
  const reader = () => readerOf(new Uint8Array(bytes));
  const filled = <T>(
    values: T,
    decode: (from: ReturnType<typeof reader>, count: number, into: T) => void,
  ): T => {
    decode(reader(), count, values);
    return values;
  };
  switch (encoding) {
    case "PLAIN":
      return readPlain(reader(), type, count, typeLength);
    case "PLAIN_DICTIONARY":
    case "RLE_DICTIONARY":
      return Array.from(readRuns(bytes.subarray(1), bytes[0] ?? 0, count), (index) => dictionary[index]);
    case "RLE":
      return Array.from(readRuns(cutAtLength(bytes)[0], 1, count), Boolean);
    case "BYTE_STREAM_SPLIT":
      return byteStreamSplit(reader(), count, type, typeLength);
    case "DELTA_BINARY_PACKED":
      return filled(type === "INT32" ? new Int32Array(count) : new BigInt64Array(count), deltaBinaryUnpack);
    case "DELTA_LENGTH_BYTE_ARRAY":
      return filled(new Array<Uint8Array>(count), deltaLengthByteArray);
    case "DELTA_BYTE_ARRAY":
      return filled(new Array<Uint8Array>(count), deltaByteArray);
    default:
      throw new Error(`a page's encoding is ${encoding ?? "unknown"}, which Weir does not read`);
  }
}

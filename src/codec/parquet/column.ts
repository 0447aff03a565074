// hyparquet's own readers decode a whole row group at once, and round decimals and times. So Weir takes only
// its pages, whose interface is not public: the package's version is pinned.

import { crc32 } from "node:zlib";
import type { ColumnMetaData, Compressors, SchemaTree } from "hyparquet";
import { parquetHeader, readPage } from "hyparquet/src/column.js";
import { DEFAULT_PARSERS } from "hyparquet/src/convert.js";

const MAX_PAGE_BYTES = 256 * 1024 * 1024;
const MAX_PAGE_VALUES = 2 ** 25;
/** Only INT96 is converted without an annotation. */
const PARSERS = { ...DEFAULT_PARSERS, timestampFromNanoseconds: (nanoseconds: bigint) => nanoseconds };
const NONE: readonly never[] = [];

/** One column of a row group, decoded a page at a time, with its values as they are stored. */
export class Column {
  readonly #bytes: { view: DataView; offset: number };
  readonly #decoder: Parameters<typeof readPage>[2];
  #dictionary: Parameters<typeof readPage>[3];
  #values: ArrayLike<unknown> = NONE;
  #definitions: ArrayLike<number> = NONE;
  #repetitions: ArrayLike<number> = NONE;
  /** A page of a top-level column comes without levels, and with its nulls in their places. */
  #isFlat = false;
  #entries = 0;
  #entry = 0;
  #value = 0;

  /** `path` leads from the schema's root to the column. */
  constructor(bytes: Buffer, chunk: ColumnMetaData, path: SchemaTree[], compressors: Compressors) {
    const { name, type_length } = (path.at(-1) as SchemaTree).element;
    this.#bytes = { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
    this.#decoder = {
      pathInSchema: chunk.path_in_schema,
      type: chunk.type,
      element: { name, type: chunk.type, type_length },
      schemaPath: path,
      codec: chunk.codec,
      parsers: PARSERS,
      compressors,
      utf8: false,
    };
  }

  /** How many of the optional and repeated fields on the way to the next entry are there. */
  get definition(): number {
    this.#expectEntry();
    if (this.#isFlat) return this.#values[this.#value] === null ? 0 : 1;
    return this.#definitions[this.#entry] as number;
  }

  /** The depth of the list that the next entry continues; 0 if it starts a row. */
  get repetition(): number {
    return this.#hasEntry() ? (this.#repetitions[this.#entry] ?? 0) : 0;
  }

  take(): unknown {
    this.#expectEntry();
    this.#entry++;
    const value = this.#values[this.#value++];
    if (value === undefined) throw new Error("a page lacks a value");
    return value;
  }

  /** Passes an entry that has no value. */
  skip(): void {
    this.#expectEntry();
    this.#entry++;
    if (this.#isFlat) this.#value++;
  }

  #expectEntry(): void {
    if (!this.#hasEntry()) throw new Error("a column has fewer rows than its group");
  }

  #hasEntry(): boolean {
    while (this.#entry >= this.#entries) {
      if (this.#bytes.offset >= this.#bytes.view.byteLength) return false;
      this.#turnPage();
    }
    return true;
  }

  #turnPage(): void {
    const header = parquetHeader(this.#bytes);
    const { view, offset } = this.#bytes;
    const { compressed_page_size: size, crc } = header;
    const count = (header.data_page_header ?? header.data_page_header_v2 ?? header.dictionary_page_header)
      ?.num_values;
    if (!(size >= 0 && offset + size <= view.byteLength)) throw new Error("a page runs past its column");
    if (header.uncompressed_page_size > MAX_PAGE_BYTES || (count ?? 0) > MAX_PAGE_VALUES)
      throw new Error(`a page claims more than ${MAX_PAGE_BYTES} bytes or ${MAX_PAGE_VALUES} values`);
    if (crc !== undefined && crc32(new Uint8Array(view.buffer, view.byteOffset + offset, size)) !== crc >>> 0)
      throw new Error("a page's checksum is wrong");

    const page = readPage(this.#bytes, header, this.#decoder, this.#dictionary, 0);
    if (header.type === "DICTIONARY_PAGE") {
      this.#dictionary = page.data;
      return;
    }
    this.#values = page.data ?? NONE;
    this.#isFlat = page.definitionLevels === undefined;
    this.#definitions = page.definitionLevels ?? NONE;
    this.#repetitions = page.repetitionLevels ?? NONE;
    this.#entries = count ?? 0;
    this.#entry = 0;
    this.#value = 0;
  }
}

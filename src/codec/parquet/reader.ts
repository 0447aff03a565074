import {
  type ColumnMetaData,
  type CompressionCodec,
  type FileMetaData,
  parquetMetadata,
  parquetSchema,
  type RowGroup,
  type SchemaTree,
} from "hyparquet";
import type { Shape } from "../../value/shape.js";
import { Column } from "./column.js";
import { type Decompress, pagesOf } from "./pages.js";
import { Rows } from "./rows.js";

const MAGIC = "PAR1";
const TAIL_BYTES = 8;
const MAX_FOOTER_BYTES = 64 * 1024 * 1024;
/** A row group is held as it is stored, since a row needs all of its columns. */
const MAX_GROUP_BYTES = 1024 * 1024 * 1024;

/** Bytes that can be read from anywhere. */
export interface Seekable {
  readonly size: number;
  slice(start: number, end: number): Promise<Buffer>;
}

export interface ParquetReading {
  /** What the contracts say of a row. */
  readonly shapes: readonly Shape[];
  readonly maxRowBytes: number;
  decompressor(codec: CompressionCodec): Promise<Decompress>;
}

export interface ParquetRow {
  readonly text: string;
  /** Set if a value is not what its column says. */
  readonly fault: string | undefined;
}

/** A Parquet file's rows as JSON. It throws plain errors, which say what is damaged. */
export class ParquetFile {
  readonly #file: Seekable;
  readonly #metadata: FileMetaData;
  readonly #root: SchemaTree;

  static async open(file: Seekable): Promise<ParquetFile> {
    const tail = await file.slice(Math.max(0, file.size - TAIL_BYTES), file.size);
    if (tail.toString("latin1", 4) !== MAGIC)
      throw new Error("it has no footer, so it is cut short or still being written");
    const length = tail.readUInt32LE(0) + TAIL_BYTES;
    if (length > file.size - MAGIC.length) throw new Error("its footer is damaged");
    if (length > MAX_FOOTER_BYTES) throw new Error(`its footer has more than ${MAX_FOOTER_BYTES} bytes`);
    const footer = new Uint8Array(await file.slice(file.size - length, file.size));
    try {
      return new ParquetFile(file, parquetMetadata(footer.buffer, { geoparquet: false }));
    } catch (cause) {
      throw new Error("its footer is damaged", { cause });
    }
  }

  private constructor(file: Seekable, metadata: FileMetaData) {
    this.#file = file;
    this.#metadata = metadata;
    this.#root = parquetSchema(metadata);
  }

  get columnNames(): string[] {
    return this.#root.children.map(({ element }) => element.name);
  }

  /** One run of rows for each row group. */
  async *groups(reading: ParquetReading): AsyncGenerator<Iterable<ParquetRow>> {
    const groups = this.#metadata.row_groups.filter(({ num_rows }) => num_rows > 0);
    if (groups.reduce((sum, { num_rows }) => sum + Number(num_rows), 0) !== Number(this.#metadata.num_rows))
      throw new Error("its row groups do not add up to its number of rows");
    for (const group of groups) {
      const columns = await this.#columnsOf(group, reading);
      const rows = new Rows(this.#root, columns, reading.shapes, reading.maxRowBytes);
      yield (function* () {
        for (let left = Number(group.num_rows); left > 0; left--) yield rows.next();
        if ([...columns.values()].some((column) => column.hasEntry()))
          throw new Error("a column has more rows than its group");
      })();
    }
  }

  async #columnsOf(group: RowGroup, reading: ParquetReading): Promise<Map<SchemaTree, Column>> {
    const paths = leafPaths([this.#root]);
    const chunks = group.columns.flatMap(({ meta_data, file_path }) => (!file_path && meta_data) || []);
    if (chunks.length !== paths.length || chunks.length === 0)
      throw new Error("a row group does not hold the schema's columns");
    const ranges = chunks.map(rangeOf);
    const start = ranges.reduce((least, [from]) => Math.min(least, from), this.#file.size);
    const end = ranges.reduce((most, [, to]) => Math.max(most, to), 0);
    if (!(start >= MAGIC.length && start <= end && end <= this.#file.size))
      throw new Error("a row group lies outside the file");
    if (end - start > MAX_GROUP_BYTES) throw new Error(`a row group has more than ${MAX_GROUP_BYTES} bytes`);

    const bytes = await this.#file.slice(start, end);
    const columns = new Map<SchemaTree, Column>();
    for (const [at, chunk] of chunks.entries()) {
      const [from, to] = rangeOf(chunk);
      const path = (paths[at] as SchemaTree[]).slice(1);
      const leaf = path.at(-1) as SchemaTree;
      const levelOf = (...kinds: unknown[]): number =>
        path.filter(({ element }) => kinds.includes(element.repetition_type)).length;
      const pages = pagesOf(bytes.subarray(from - start, to - start), {
        type: leaf.element.type ?? chunk.type,
        typeLength: leaf.element.type_length,
        definition: levelOf("OPTIONAL", "REPEATED"),
        repetition: levelOf("REPEATED"),
        decompress: await reading.decompressor(chunk.codec),
      });
      columns.set(leaf, new Column(pages));
    }
    return columns;
  }
}

function rangeOf(chunk: ColumnMetaData): [start: number, end: number] {
  // Some writers give 0 for a dictionary that is not there.
  const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
  return [start, start + Number(chunk.total_compressed_size)];
}

function leafPaths(path: SchemaTree[]): SchemaTree[][] {
  const { children, element } = path.at(-1) as SchemaTree;
  if (children.length === 0) return element.type && path.length > 1 ? [path] : [];
  return children.flatMap((child) => leafPaths([...path, child]));
}

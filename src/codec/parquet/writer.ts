import { ByteWriter, ParquetWriter } from "hyparquet-writer";
import type { Shape } from "../../value/shape.js";
import { fieldsNamed } from "../csv/columns.js";
import { Field, memberOf } from "./field.js";
import { isStorableName } from "./scalar-types.js";

const MOST_COLUMNS = 1000;
const MOST_INNER_FIELDS = 4000;
/** A row group is held as values until it is written. */
const GROUP = { jsonBytes: 4 * 1024 * 1024, cells: 250_000 };
/** A reader holds one page of each column decoded, which takes many times its bytes. */
const PAGE_BYTES = 64 * 1024;

export interface SizedRecord {
  readonly record: object;
  /** As JSON. */
  readonly bytes: number;
}

/** Writes records in two passes: each is shown to it first, so that its columns have types that keep them all. */
export class ParquetTable {
  readonly #roots: readonly Shape[];
  readonly #room = { left: MOST_INNER_FIELDS };
  readonly #columns = new Map<string, Field>();

  constructor(roots: readonly Shape[]) {
    this.#roots = roots;
    for (const { fieldNames } of roots) for (const name of fieldNames) this.#column(name);
  }

  /** Widens the columns for a record, or says why it cannot be a row. */
  add(record: Record<string, unknown>): string | undefined {
    const names = Object.keys(record);
    const fresh = names.filter((name) => !this.#columns.has(name));
    if (fresh.length > 0 && this.#columns.size + fresh.length > MOST_COLUMNS)
      return `its fields would take the file past ${MOST_COLUMNS} columns`;
    if (!fresh.every(isStorableName)) return "a field's name is not valid Unicode";
    if (this.#columns.size + fresh.length === 0) return "a row needs a JSON object with a field in it";
    for (const name of names) this.#column(name).add(record[name]);
    return undefined;
  }

  /** The columns in which values of different types have led to JSON text. */
  get mixed(): string[] {
    return [...this.#columns].flatMap(([name, field]) => (field.plan(name).isMixed ? name : []));
  }

  /** A file of records that `add` has taken. */
  async *encode(runs: AsyncIterable<Iterable<SizedRecord>>): AsyncGenerator<Buffer> {
    const plans = [...this.#columns].map(([name, field]) => ({ name, ...field.plan(name) }));
    const schema = [{ name: "root", num_children: plans.length }, ...plans.flatMap((plan) => plan.elements)];
    const output = new ByteWriter();
    const file = new ParquetWriter({ writer: output, schema });
    const columns = plans.map(({ name, store }) => ({ name, store, data: [] as unknown[] }));
    let [rows, size] = [0, 0];
    const written = (): Buffer => {
      const bytes = Buffer.from(output.getBuffer());
      output.index = 0;
      return bytes;
    };
    const group = (): Buffer => {
      const columnData = columns.map(({ name, data }) => ({ name, data: data.splice(0) }));
      if (rows > 0) void file.write({ columnData, rowGroupSize: rows, pageSize: PAGE_BYTES });
      [rows, size] = [0, 0];
      return written();
    };
    for await (const run of runs) {
      for (const { record, bytes } of run) {
        for (const { name, store, data } of columns) data.push(store(memberOf(record, name)));
        size += bytes;
        if (++rows * schema.length >= GROUP.cells || size >= GROUP.jsonBytes) yield group();
      }
    }
    yield group();
    void file.finish();
    yield written();
  }

  #column(name: string): Field {
    let field = this.#columns.get(name);
    if (field === undefined) {
      field = new Field(fieldsNamed(this.#roots, name), this.#room, [this.#roots]);
      this.#columns.set(name, field);
    }
    return field;
  }
}

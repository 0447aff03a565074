import { WeirError } from "../errors/weir-error.js";
import type { Row, Write } from "./database.js";
import { encodeKey, type Key } from "./keys.js";
import type { Kind } from "./kind.js";

/** PostgreSQL indexes no longer key. */
const LONGEST_KEY = 2000;

type Read = (kind: string, keys: readonly string[]) => Promise<Row[]>;

interface Touched {
  readonly kind: string;
  readonly key: string;
  readonly row: Row | undefined;
  value?: string | null;
}

/** Writes that are made together or not at all, and only if each record that was found is still the same. */
export class Change {
  readonly #read: Read;
  readonly #touched = new Map<string, Touched>();

  constructor(read: Read) {
    this.#read = read;
  }

  async get<T>(kind: Kind<T>, key: Key): Promise<T | undefined> {
    return (await this.getAll(kind, [key]))[0];
  }

  async getAll<T>({ name: kind }: Kind<T>, keys: readonly Key[]): Promise<(T | undefined)[]> {
    const encoded = keys.map(encodeKey);
    const unread = [...new Set(encoded)].filter((key) => !this.#touched.has(`${kind} ${key}`));
    const rows = new Map(
      (unread.length > 0 ? await this.#read(kind, unread) : []).map((row) => [row.key, row]),
    );
    for (const key of unread) this.#touched.set(`${kind} ${key}`, { kind, key, row: rows.get(key) });
    return encoded.map((key) => {
      const { row, value = row?.value ?? null } = this.#touched.get(`${kind} ${key}`) as Touched;
      return value === null ? undefined : JSON.parse(value);
    });
  }

  /** To replace a record, get it first. One that was not got must not exist yet. */
  put<T>(kind: Kind<T>, key: Key, record: T): void {
    this.#set(kind.name, encodeKey(key), JSON.stringify(record));
  }

  async remove<T>(kind: Kind<T>, key: Key): Promise<void> {
    if ((await this.get(kind, key)) !== undefined) this.#set(kind.name, encodeKey(key), null);
  }

  get writes(): Write[] {
    return [...this.#touched.values()]
      .filter(({ row, value }) => row !== undefined || typeof value === "string")
      .map(({ kind, key, row, value }) => ({ kind, key, expected: row?.stamp ?? null, value }));
  }

  #set(kind: string, key: string, value: string | null): void {
    if (key.length > LONGEST_KEY)
      throw new WeirError("invalid_input", `the name of this ${kind} is too long.`);
    const id = `${kind} ${key}`;
    this.#touched.set(id, { kind, key, row: this.#touched.get(id)?.row, value });
  }
}

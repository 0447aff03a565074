import { randomUUID } from "node:crypto";
import { setTimeout as delay } from "node:timers/promises";
import { WeirError } from "../errors/weir-error.js";
import { Change } from "./change.js";
import type { Connection } from "./connection.js";
import type { Row } from "./database.js";
import { END, encodeKey, type Key } from "./keys.js";
import type { Kind, Page, PageQuery } from "./kind.js";

const PAGE = 100;
const BATCH = 200;
const ATTEMPTS = 40;

export interface Query<T> extends PageQuery {
  /** Only keys that start with these parts. */
  readonly prefix?: Key;
  /** Bounds on the parts after the prefix. `below` is not included. */
  readonly from?: Key | undefined;
  readonly below?: Key | undefined;
  readonly descending?: boolean;
  readonly where?: ((record: T) => boolean) | undefined;
}

/** Typed records of any kind, on any database. */
export class Records {
  readonly #connection: Connection;

  constructor(connection: Connection) {
    this.#connection = connection;
  }

  get<T>(kind: Kind<T>, key: Key): Promise<T | undefined> {
    return this.#begin().get(kind, key);
  }

  getAll<T>(kind: Kind<T>, keys: readonly Key[]): Promise<(T | undefined)[]> {
    return this.#begin().getAll(kind, keys);
  }

  /** In the order of the keys. */
  async list<T>(kind: Kind<T>, query: Query<T> = {}): Promise<Page<T>> {
    const { limit = PAGE, where } = query;
    const items: T[] = [];
    let last = "";
    for await (const rows of this.#batches(kind, query, where ? BATCH : Math.min(limit + 1, BATCH))) {
      for (const { key, value } of rows) {
        const record: T = JSON.parse(value);
        if (where && !where(record)) continue;
        if (items.length >= limit) return { items, next: Buffer.from(last).toString("base64url") };
        items.push(record);
        last = key;
      }
    }
    return { items, next: null };
  }

  async all<T>(kind: Kind<T>, query: Omit<Query<T>, keyof PageQuery> = {}): Promise<T[]> {
    return (await this.list(kind, { ...query, limit: Number.POSITIVE_INFINITY })).items;
  }

  /** Runs `work` again whenever another writer was quicker, so it must do nothing but read and write records. */
  async change<T>(work: (change: Change) => Promise<T>): Promise<T> {
    for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
      const change = this.#begin();
      const result = await work(change);
      const { writes } = change;
      if (writes.every(({ value }) => value === undefined)) return result;
      if (await this.#connection.commit(randomUUID(), writes)) return result;
      await delay(Math.random() * Math.min(2 ** attempt, 250));
    }
    throw new WeirError("unavailable", `${this.#connection.name}: too many others write the same records.`);
  }

  /** Leaves a batch in which a record has changed meanwhile, for the next time. Gives how many it removed. */
  async prune<T>(kind: Kind<T>, query: Omit<Query<T>, keyof PageQuery>): Promise<number> {
    let removed = 0;
    for await (const rows of this.#batches(kind, query, BATCH)) {
      const writes = rows
        .filter(({ value }) => query.where?.(JSON.parse(value)) ?? true)
        .map(({ key, stamp }) => ({ kind: kind.name, key, expected: stamp, value: null }));
      if (writes.length > 0 && (await this.#connection.commit(randomUUID(), writes)))
        removed += writes.length;
    }
    return removed;
  }

  #begin(): Change {
    return new Change((kind, keys) => this.#connection.use((database) => database.read(kind, keys)));
  }

  async *#batches<T>({ name }: Kind<T>, query: Query<T>, limit: number): AsyncGenerator<Row[]> {
    const { prefix = [], descending = false, cursor } = query;
    let from = encodeKey([...prefix, ...(query.from ?? [])]);
    let below = query.below ? encodeKey([...prefix, ...query.below]) : encodeKey(prefix) + END;
    let last = cursor ? keyIn(cursor) : undefined;
    for (;;) {
      if (last !== undefined && descending && last < below) below = last;
      if (last !== undefined && !descending && last >= from) from = `${last} `;
      if (from >= below) return;
      const rows = await this.#connection.use((database) =>
        database.scan(name, { from, below, descending, limit }),
      );
      yield rows;
      last = rows.at(-1)?.key;
      if (rows.length < limit) return;
    }
  }
}

function keyIn(cursor: string): string {
  const key = Buffer.from(cursor, "base64url").toString("latin1");
  if (/^[ -~]* $/.test(key)) return key;
  throw new WeirError("invalid_input", "the cursor is not one that a page of this store gave.");
}

// A standalone MongoDB is atomic for one document only. So a commit is one update of the journal's document,
// which then holds all its writes. They are copied to the records afterwards, by this writer or else the next,
// and until then readers lay them over what they read.

import { setTimeout as delay } from "node:timers/promises";
import { type Collection, MongoBulkWriteError, MongoClient, MongoServerError } from "mongodb";
import { type ErrorCode, WeirError } from "../../errors/weir-error.js";
import { ANSWER_MS, type Database, type Range, type Row, type Write } from "../database.js";

interface Stored {
  readonly _id: string;
  /** The number of the commit that wrote it. */
  readonly commit: number;
  readonly stamp: string;
  /** Null for a while after its removal, so that a slow copier of an older commit cannot bring it back. */
  readonly value: string | null;
  readonly removedAt?: Date;
}

interface Journal {
  readonly _id: "last";
  readonly commit: number;
  readonly uncopied: Stored[];
}

const LAST = { _id: "last" } as const;
const DUPLICATE_KEY = 11_000;
const TURNS = 20;
const REMOVED_SECONDS = 3600;
const CODES: Readonly<Record<number, ErrorCode>> = { 13: "permission_denied", 18: "authentication_failed" };

const idOf = (kind: string, key: string): string => `${kind} ${key}`;

export async function open(address: string): Promise<Database> {
  const connect = async () =>
    new MongoClient(address, {
      maxPoolSize: 4,
      serverSelectionTimeoutMS: ANSWER_MS / 2,
      connectTimeoutMS: ANSWER_MS,
      socketTimeoutMS: ANSWER_MS,
      readPreference: "primary",
      // A commit that a failover can still undo must not be copied to the new primary's records.
      readConcern: { level: "majority" },
      writeConcern: { w: "majority", journal: true },
    }).connect();
  const client = await connect().catch(fail);
  const database = client.db(/^[^/]*\/\/[^/]*\/[^?]/.test(address) ? undefined : "weir");
  const journaled = new Journaled(database.collection("weir_records"), database.collection("weir_journal"));
  return {
    prepare: () => journaled.prepare().catch(fail),
    read: (kind, keys) => journaled.read(kind, keys).catch(fail),
    scan: (kind, range) => journaled.scan(kind, range).catch(fail),
    commit: (stamp, writes) => journaled.commit(stamp, writes).catch(fail),
    close: () => client.close(),
  };
}

class Journaled {
  readonly #records: Collection<Stored>;
  readonly #journal: Collection<Journal>;

  constructor(records: Collection<Stored>, journal: Collection<Journal>) {
    this.#records = records;
    this.#journal = journal;
  }

  async prepare(): Promise<void> {
    await this.#records.createIndex({ removedAt: 1 }, { expireAfterSeconds: REMOVED_SECONDS, sparse: true });
    await this.#journal.updateOne(LAST, { $setOnInsert: { commit: 0, uncopied: [] } }, { upsert: true });
  }

  async read(kind: string, keys: readonly string[]): Promise<Row[]> {
    const ids = keys.map((key) => idOf(kind, key));
    const uncopied = (await this.#uncopied()).filter(({ _id }) => ids.includes(_id));
    return rowsOf(kind, await this.#records.find({ _id: { $in: ids } }).toArray(), uncopied);
  }

  async scan(kind: string, { from, below, descending, limit }: Range): Promise<Row[]> {
    const [$gte, $lt] = [idOf(kind, from), idOf(kind, below)];
    const uncopied = (await this.#uncopied()).filter(({ _id }) => _id >= $gte && _id < $lt);
    const found = await this.#records
      .find({ _id: { $gte, $lt }, value: { $ne: null } })
      .sort({ _id: descending ? -1 : 1 })
      .limit(limit + uncopied.length)
      .toArray();
    return rowsOf(kind, found, uncopied)
      .sort((a, b) => (a.key < b.key === descending ? 1 : -1))
      .slice(0, limit);
  }

  async commit(stamp: string, writes: readonly Write[]): Promise<boolean> {
    for (let turn = 1; turn <= TURNS; turn++) {
      const last = await this.#journal.findOne(LAST);
      if (!last)
        throw new WeirError("not_found", "its collection weir_journal is gone. Restore both collections");
      await this.#copy(last);
      const records = await this.#recordsOf(writes);
      const stamps = new Map(records.map(({ _id, stamp, removedAt }) => [_id, removedAt ? null : stamp]));
      if (writes.some(({ kind, key, expected }) => (stamps.get(idOf(kind, key)) ?? null) !== expected))
        return false;

      // A backup's journal can be older than its records, which would then refuse these writes in silence.
      const commit = records.reduce((most, record) => Math.max(most, record.commit), last.commit) + 1;
      const uncopied = writes.flatMap(({ kind, key, value }) =>
        value === undefined ? [] : { _id: idOf(kind, key), commit, stamp, value },
      );
      const { matchedCount } = await this.#journal.updateOne(
        { ...LAST, commit: last.commit },
        { $set: { commit, uncopied } },
      );
      if (matchedCount === 1) {
        // The commit stands whatever becomes of this.
        await this.#copy({ ...LAST, commit, uncopied }).catch(() => {});
        return true;
      }
      await delay(Math.random() * 5 * turn);
    }
    return false;
  }

  /** Read before the records: by then, all that an earlier commit wrote is among them. */
  async #uncopied(): Promise<Stored[]> {
    return (await this.#journal.findOne(LAST))?.uncopied ?? [];
  }

  #recordsOf(writes: readonly Write[]): Promise<Omit<Stored, "value">[]> {
    const ids = writes.map(({ kind, key }) => idOf(kind, key));
    return this.#records.find({ _id: { $in: ids } }, { projection: { value: 0 } }).toArray();
  }

  async #copy({ commit, uncopied }: Journal): Promise<void> {
    if (uncopied.length === 0) return;
    const copies = uncopied.map(({ _id, ...record }) => {
      const replacement = record.value === null ? { ...record, removedAt: new Date() } : record;
      return { replaceOne: { filter: { _id, commit: { $lt: commit } }, replacement, upsert: true } };
    });
    await this.#records.bulkWrite(copies, { ordered: false }).catch((error) => {
      // The record has this commit already, or a later one.
      const refused = error instanceof MongoBulkWriteError ? [error.writeErrors].flat() : [];
      if (refused.length === 0 || refused.some(({ code }) => code !== DUPLICATE_KEY)) throw error;
    });
    await this.#journal.updateOne({ ...LAST, commit }, { $set: { uncopied: [] } });
  }
}

function rowsOf(kind: string, found: readonly Stored[], uncopied: readonly Stored[]): Row[] {
  const latest = new Map([...found, ...uncopied].map((record) => [record._id, record]));
  return [...latest.values()].flatMap(({ _id, stamp, value }) =>
    value === null ? [] : { key: _id.slice(kind.length + 1), stamp, value },
  );
}

function fail(error: unknown): never {
  // A parser's message may quote any part of a password.
  if (
    (error as Error).name === "MongoParseError" ||
    error instanceof URIError ||
    /^Invalid (URL|connection)|^Unable to parse/.test((error as Error).message)
  )
    throw new WeirError(
      "invalid_config",
      "its address is not valid. Check its options, and percent-encode the password",
    );
  const code = error instanceof MongoServerError ? CODES[Number(error.code)] : undefined;
  throw code ? new WeirError(code, (error as Error).message) : error;
}

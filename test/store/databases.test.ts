import { randomBytes } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createClient } from "@redis/client";
import { MongoClient } from "mongodb";
import pg from "pg";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { Connection } from "../../src/store/connection.ts";
import { open as openMemory } from "../../src/store/databases/memory.ts";
import { databaseMissing, startDatabase } from "../services/databases.js";
import { describeService } from "../services/describe-service.js";
import { describeSqlite } from "../services/sqlite.js";
import { eventually, folderWith } from "../weir.js";
import { serverSuite } from "./server-suite.js";
import { logOf, storeAt } from "./stage.js";
import { durableSuite, storeSuite } from "./suite.js";

const unique = () => `weir_${randomBytes(6).toString("hex")}`;

describe("memory", () => storeSuite(() => `memory:${unique()}`));

test("closing does not wait for a server that never answers", async () => {
  const connection = new Connection({ printable: "silent", open: () => new Promise(() => {}) }, [], false);
  void connection.ready();
  await expect(connection.close()).resolves.toBeUndefined();
});

test("a commit that gets no answer says that it may have been stored", async () => {
  const database = { ...(await openMemory("memory:")) };
  const address = { printable: "flaky", open: async () => database, withoutSecrets: (text) => text };
  const connection = new Connection(address, [], true);
  await connection.ready();
  database.commit = () => Promise.reject(new Error("The link broke."));
  await expect(connection.commit("stamp", [])).rejects.toThrow(
    "cannot use the store flaky: The link broke. The change may have been stored all the same",
  );
});

test("a process that only reads also notices that its store was upgraded", async () => {
  const address = `memory:${unique()}`;
  const { contracts } = storeAt(address);
  await contracts.list();
  await storeAt(address, { migrations: [{ kind: "note", rewrite: (note) => note }] }).upgrade();
  await eventually(() => expect(contracts.list()).rejects.toThrow("it is from a newer release"));
});

describeSqlite("SQLite", () => {
  const fresh = () => `sqlite:${join(folderWith().path, "weir.db")}`;
  const pathOf = (address) => address.slice("sqlite:".length);
  const connect = async (address) => new (await import("better-sqlite3")).default(pathOf(address));
  storeSuite(fresh);
  durableSuite({
    fresh,
    cutWrite: "undone",
    dump: (address) => readFileSync(pathOf(address)),
    async plant(address, rows) {
      const sqlite = await connect(address);
      sqlite.exec(
        "CREATE TABLE weir_records (kind TEXT, key TEXT, stamp TEXT, value TEXT, PRIMARY KEY (kind, key))",
      );
      for (const row of rows)
        sqlite.prepare("INSERT INTO weir_records VALUES (@kind, @key, @stamp, @value)").run(row);
      sqlite.close();
    },
  });

  test("waits for another's lock without holding up the process", async () => {
    const address = fresh();
    const store = storeAt(address);
    await store.ready();
    const other = (await connect(address)).exec("BEGIN EXCLUSIVE");
    const appending = store.log.append({ actor: "ada", action: "paused" });
    setTimeout(() => other.close(), 20);
    expect(await appending).toMatchObject({ number: 1 });
  });

  test("leaves a file that is no database as it is", async () => {
    const address = fresh();
    writeFileSync(pathOf(address), "name: orders\n".repeat(100));
    await expect(storeAt(address).init()).rejects.toThrow(
      `cannot use the store ${address}: the file is not an SQLite database`,
    );
    expect(readFileSync(pathOf(address), "utf8")).toBe("name: orders\n".repeat(100));
  });
});

/** `drive` connects with the database's own driver, and gives `place`, `plant`, `dump` and `close`. */
async function describeServer(title, name, cutWrite, drive, ownTests = () => {}) {
  describeService(await databaseMissing(name))(title, () => {
    let server;
    let driver;
    beforeAll(async () => {
      server = await startDatabase(name);
      driver = await drive(server.url);
    });
    afterAll(async () => {
      await driver?.close();
      await server?.stop();
    });
    const fresh = () => driver.place(unique(), new URL(server.url));
    const nameIn = (address) => /weir_[\da-f]{12}/.exec(address)[0];
    storeSuite(fresh);
    serverSuite(fresh);
    ownTests(fresh);
    durableSuite({
      fresh,
      cutWrite,
      plant: (address, rows) => driver.plant(nameIn(address), rows),
      dump: (address) => driver.dump(nameIn(address)),
    });
  });
}

await describeServer("PostgreSQL", "postgres", "undone", async (url) => {
  const client = new pg.Client(url);
  await client.connect();
  return {
    async place(name, address) {
      await client.query(`CREATE SCHEMA ${name}`);
      address.searchParams.set("options", `-csearch_path=${name}`);
      return address.href;
    },
    async plant(name, rows) {
      const columns = 'kind text COLLATE "C", key text COLLATE "C", stamp text, value text';
      await client.query(`CREATE TABLE ${name}.weir_records (${columns}, PRIMARY KEY (kind, key))`);
      for (const { kind, key, stamp, value } of rows)
        await client.query(`INSERT INTO ${name}.weir_records VALUES ($1, $2, $3, $4)`, [
          kind,
          key,
          stamp,
          value,
        ]);
    },
    dump: async (name) => (await client.query(`SELECT xmin, * FROM ${name}.weir_records`)).rows,
    close: () => client.end(),
  };
});

function mongodbTests(fresh) {
  test("loses no write after a restore whose journal is older than its records", async () => {
    const address = await fresh();
    const store = storeAt(address);
    const pause = (actor) => store.log.append({ actor, action: "paused" });
    await pause("ada");
    const client = await new MongoClient(address).connect();
    await client
      .db()
      .collection("weir_journal")
      .updateOne({}, { $set: { commit: 0 } });
    await client.close();
    await pause("bo");
    await pause("cy");
    expect(await logOf(store)).toEqual(["ada paused", "bo paused", "cy paused"]);
  });
}

await describeServer(
  "MongoDB, standalone",
  "mongodb",
  "made",
  async (url) => {
    const client = await new MongoClient(url).connect();
    return {
      place: (name, address) => Object.assign(address, { pathname: name }).href,
      async plant(name, rows) {
        const [last, ...records] = rows
          .map(({ kind, key, ...row }) => ({ _id: `${kind} ${key}`, commit: 1, ...row }))
          .reverse();
        await client
          .db(name)
          .collection("weir_journal")
          .insertOne({ _id: "last", commit: 1, uncopied: [last] });
        for (const record of records) await client.db(name).collection("weir_records").insertOne(record);
      },
      async dump(name) {
        const collections = await client.db(name).collections();
        return Promise.all(
          collections.map(async (each) => [await each.indexes(), await each.find().toArray()]),
        );
      },
      close: () => client.close(),
    };
  },
  mongodbTests,
);

await describeServer("Redis", "redis", "made", async (url) => {
  const client = await createClient({ url }).connect();
  return {
    place: (name, address) => Object.assign(address, { search: `prefix=${name}` }).href,
    async plant(name, rows) {
      for (const { kind, key, stamp, value } of rows) {
        await client.hSet(`${name}:${kind}`, key, `${stamp} ${value}`);
        await client.zAdd(`${name}:${kind}:keys`, { score: 0, value: key });
      }
    },
    dump: async (name) => [(await client.keys(`${name}:*`)).sort(), await client.hGetAll(`${name}:store`)],
    close: () => client.destroy(),
  };
});

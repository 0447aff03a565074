import { renameSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { describeSqlite } from "../services/sqlite.js";
import { commitAll, NEVER, take, textsOf } from "../transport/stand-in-route.js";
import { folderWith } from "../weir.js";
import { fakeWatermark, put, useSqlite } from "./databases.js";
import { letterSuite } from "./letters.js";
import { portSuites } from "./ports.js";
import { idsOf, readingSuite, series } from "./reading.js";
import { OK, typeCases, withFields, writingSuite } from "./writing.js";

describeSqlite("SQLite", () => {
  const database = useSqlite();
  portSuites(database);
  readingSuite(database);
  writingSuite(database);
  letterSuite(database);

  describe("affinities", () =>
    typeCases(database, [
      ["INTEGER", "-9223372036854775808"],
      ["INTEGER", "9223372036854775808", /cannot hold a number of this size/],
      ["INTEGER", "1.5", /^column "v" \(INTEGER\) cannot hold a fraction$/],
      ["INTEGER", '"abc"', /cannot hold this string/],
      ["INTEGER", "true", "1"],
      ["TEXT", "7", '"7"'],
      ["TEXT", '"a\\u0000b"'],
      ["TEXT", '"\\ud800"', /half of a surrogate pair/],
      ["TEXT", '{"a":1}', '"{\\"a\\":1}"'],
      ["REAL", "0.1"],
      ["REAL", '"Infinity"'],
      ["REAL", '"NaN"'],
      ["REAL", "9007199254740993", /would lose digits/],
      ["NUMERIC", "9007199254740993"],
      ["NUMERIC", "0.10000000000000001", "0.1"],
      ["DECIMAL(30, 2)", "12345678901234567890.12", /would lose digits/],
      ["STRING", '"007"', /would turn this string into a number/],
      ["STRING", '"1.10"', /would turn this string into a number/],
      ["DECIMAL(5, 2)", '"1.10"', "1.1"],
      ["DATETIME", '"2026-01-05 10:00:00"'],
      ["BOOLEAN", "false"],
      ["BLOB", '"AP8="'],
      ["BLOB", '"not base64"', /takes only Base64/],
      ["JSON", '{"a":[12345678901234567890123]}'],
      ["JSON", '"007"'],
      ["JSON", "12345678901234567890123", /would lose digits/],
      ["", '"007"'],
      ["", "7"],
    ]));

  test("a contract says which columns are booleans, JSON and numbers, and what is none stays as it is", async () => {
    const rows = `(1, '["a",\n"b"]', '12345678901234567890.12', 1), (2, '[oops', 'abc', 0)`;
    const table = await database.table(
      "ok INTEGER, tags TEXT, price TEXT, n BOOLEAN",
      `INSERT INTO $T VALUES ${rows}`,
    );
    const contracts = withFields({
      ok: "boolean",
      tags: ["string"],
      price: "number",
      n: "integer",
    }).outputContracts;
    expect(await database.read(table, {}, { contracts })).toEqual([
      '{"ok":true,"tags":["a", "b"],"price":12345678901234567890.12,"n":1}',
      '{"ok":2,"tags":"[oops","price":"abc","n":0}',
    ]);
  });

  test("a watermark that is text does not pass over a number", async () => {
    const table = await database.table("id INTEGER, at", "INSERT INTO $T VALUES (1, 'b')");
    const context = { watermark: fakeWatermark() };
    const run = async () => idsOf(await database.read(table, { incremental: { field: "at" } }, context));
    expect(await run()).toEqual([1]);
    await database.run(`INSERT INTO ${table} VALUES (2, 5), (3, 'c')`);
    expect(await run()).toEqual([2, 3]);
  });

  test("nor does a start that is text", async () => {
    const table = await database.table("id INTEGER, at INTEGER", "INSERT INTO $T VALUES (1, 1767607200)");
    const source = await database.source(table, { incremental: { field: "at", start: "2026-01-01" } });
    expect(idsOf(textsOf(await take(source)))).toEqual([1]);
    expect(source.seen.warnings).toEqual([expect.stringContaining("of another type")]);
  });

  test.each(["WAL", "DELETE"])(
    "one file is read and written at once, in the journal mode %s",
    async (mode) => {
      database.client.pragma(`journal_mode = ${mode}`);
      const table = await database.table("id INTEGER", `INSERT INTO $T SELECT i FROM ${series(3500)}`);
      const connection = { timeout: "1ms" };
      const sink = await database.sink(table, {}, { connection });
      const source = await database.source("label", { query: `SELECT id FROM ${table}` }, { connection });
      for (let batch = await source.next(NEVER); batch; batch = await source.next(NEVER)) {
        await put(sink, textsOf(batch.messages));
        await commitAll(batch);
      }
      expect(await database.rows(`SELECT count(*), count(DISTINCT id) FROM ${table}`)).toEqual([
        ["7000", "3500"],
      ]);
    },
  );

  test("another program's lock is waited for, and then is an outage that stores nothing", async () => {
    const table = await database.table("id INTEGER");
    const [hasty, patient] = [
      await database.sink(table, {}, { connection: { timeout: "20ms" } }),
      await database.sink(table),
    ];
    await database.run("BEGIN IMMEDIATE");
    const waiting = put(patient, [{ id: 2 }]);
    await expect(put(hasty, [{ id: 1 }])).rejects.toMatchObject({ code: "unavailable" });
    await database.run("COMMIT");
    expect(await waiting).toEqual([OK]);
    expect(await database.rows(`SELECT id FROM ${table}`)).toEqual([["2"]]);
  });

  test("a file that is missing, is no database or was taken away is never a row's fault", async () => {
    const folder = folderWith({ "text.db": "not a database, and long enough to show it" });
    const at = (path) => ({ connection: { path }, folder: folder.path, ...withFields({ id: "integer" }) });
    await expect(database.read("t", {}, at("none.db"))).rejects.toMatchObject({
      code: "not_found",
      message: `sqlite:t: there is no file ${join(folder.path, "none.db")}.`,
    });
    await expect(database.sink("t", {}, at("text.db"))).rejects.toMatchObject({
      code: "invalid_config",
      message: `sqlite:t in ${join(folder.path, "text.db")}: file is not a database`,
    });
    const sink = await database.sink("t", { create: true }, at("new/made.db"));
    expect(await put(sink, [{ id: 1 }])).toEqual([OK]);
    renameSync(join(folder.path, "new/made.db"), join(folder.path, "moved.db"));
    await expect(put(sink, [{ id: 2 }])).rejects.toMatchObject({ code: "not_found" });
  });
});

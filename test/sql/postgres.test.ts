import { beforeAll, describe, expect, test } from "vitest";
import { describePostgres } from "../services/postgres.js";
import { take } from "../transport/stand-in-route.js";
import { fakeWatermark, usePostgres } from "./databases.js";
import { letterSuite } from "./letters.js";
import { portSuites } from "./ports.js";
import { faultSuite } from "./postgres-faults.js";
import { idsOf, readingSuite } from "./reading.js";
import { OK, typeCases, UPSERT, withFields, writingSuite } from "./writing.js";

describePostgres("PostgreSQL", () => {
  const database = usePostgres();
  portSuites(database);
  readingSuite(database);
  writingSuite(database);
  letterSuite(database);
  faultSuite(database);

  describe("types, on a server whose settings are far from the usual", () => {
    beforeAll(async () => {
      await database.run(`CREATE TYPE mood AS ENUM ('glad'); CREATE DOMAIN code AS varchar(3) CHECK (VALUE <> 'bad');
        ALTER ROLE weir SET TimeZone = 'Asia/Kolkata'; ALTER ROLE weir SET DateStyle = 'SQL, DMY';
        ALTER ROLE weir SET extra_float_digits = -5; ALTER ROLE weir SET bytea_output = escape`);
      return () => database.run("ALTER ROLE weir RESET ALL");
    });
    typeCases(database, [
      ["bigint", "-9223372036854775808"],
      ["smallint", "32768", /cannot hold a number of this size/],
      ["integer", "1.5", /^column "v" \(integer\) cannot hold a fraction$/],
      ["integer", "1e3", "1000"],
      ["integer", '"42"', "42"],
      ["integer", '"007"', /cannot hold this string/],
      ["integer", "true", /^a value is not valid for its type \(column "v", SQLSTATE 22P02\)$/],
      ["numeric", "12345678901234567890.123456789"],
      ["numeric", '"NaN"'],
      ["numeric(5, 2)", "1.005", /would round this number to 2 decimals/],
      ["numeric(5, 2)", "1.005", "1.01", { round: true }],
      ["numeric(5, 2)", "1000", /^a number is out of range \(column "v", SQLSTATE 22003\)$/],
      ["money", "19.99"],
      ["double precision", "0.30000000000000004"],
      ["double precision", '"-Infinity"'],
      ["double precision", "1e400", /of this size/],
      ["real", "16777217", /would lose digits/],
      ["boolean", "1", "true"],
      ["boolean", '"no"', /cannot hold this string/],
      ["text", '"a\\u0000"', /cannot hold a NUL character/],
      ["varchar(2)", '"😀😀"'],
      ["varchar(2)", '"ab "', /holds at most 2 characters/],
      ["code", '"four"', /holds at most 3 characters/],
      ["code", '"bad"', /constraint "code_check"/],
      ["mood", '"secret"', /^a value is not valid for its type \(column "v", SQLSTATE 22P02\)$/],
      ["uuid", '"3f0e0c52-6f5b-4c55-9d0e-0f6f3b1c2a11"'],
      ["timestamptz", '"2026-01-05T11:00:00.000001+01:00"', '"2026-01-05T10:00:00.000001Z"'],
      ["timestamptz", '"2026-01-05T10:00:00.123456789Z"', /would round this time to 6 decimals/],
      ["timestamptz", '"2026-01-05T10:00:00.123456789Z"', '"2026-01-05T10:00:00.123457Z"', { round: true }],
      ["timestamptz", '"infinity"'],
      ["timestamptz", '"yesterday"', /takes only a time such as/],
      ["timestamp", '"2026-01-05T00:30:00"'],
      ["timestamp", '"2026-01-05T00:30:00+01:00"', /would drop this time's offset/],
      ["date", '"2026-01-05"'],
      ["date", '"2026-01-05T10:00:00Z"', /takes only a date/],
      ["date", '"02026-01-05"', /takes only a date/],
      ["date", '"2026-02-30"', /^a date or time is out of range \(column "v", SQLSTATE 22008\)$/],
      ["time", '"10:00:00.25"'],
      ["interval", '"P1DT2H"'],
      ["bytea", '"AP8="'],
      ["bytea[]", '["AP8=",null]'],
      ["json", '{"b":12345678901234567890123,"a":"\\u0000"}'],
      ["jsonb", '"text"'],
      ["jsonb", '{"a":"\\u0000"}', /^a character cannot be stored \(column "v", SQLSTATE 22P05\)$/],
      ["jsonb[]", '[[1, 2],"a"]'],
      ["bigint[]", "[[9007199254740993,null],[1,2]]"],
      ["integer[]", "[1.5]", /cannot hold a fraction/],
      ["integer[]", "[[1],2]", /column "v", SQLSTATE 22P02/],
      ["tsvector", `"'a' 'b'"`],
      ["tsvector", `"'secret"`, /^a value is not valid for its type \(column "v", SQLSTATE 42601\)$/],
      ["money[]", "[19.99,null]"],
      ["text[]", '["a,\\"}","NULL",null]'],
    ]);
  });

  test("a query's casts, slices, escapes, dollar quotes and nested comments hold no parameters", async () => {
    const query = String.raw`SELECT :n::int AS n, (ARRAY[5, 6])[i:i] AS slice, E'\':x' AS e, $t$ $$ :x ; $t$ AS d
      /* /* :x */ :x; */ FROM (SELECT 2 AS i) AS one`;
    expect(await database.read("label", { query }, { params: { n: "7" } })).toEqual([
      '{"n":7,"slice":[6],"e":"\':x","d":" $$ :x ; "}',
    ]);
    await expect(database.read("label", { query }, { params: { n: "secret" } })).rejects.toThrow(
      /^postgres:label: a value is not valid for its type \(SQLSTATE 22P02\)\. Check the query's constants/,
    );
  });

  test("a query cannot write through a function", async () => {
    await database.run("CREATE SEQUENCE counter");
    await expect(database.read("label", { query: "SELECT nextval('counter')" })).rejects.toMatchObject({
      code: "permission_denied",
    });
  });

  test("a table's name is read as SQL reads it", async () => {
    await database.run(
      'CREATE SCHEMA sales; CREATE TABLE sales."Order.Lines" (id int); CREATE TABLE sales.orders (id int)',
    );
    expect(await database.store('Sales."Order.Lines"', [{ id: 1 }])).toEqual([OK]);
    expect(await database.read('sales."Order.Lines"')).toEqual(['{"id":1}']);
    expect(await database.read("SALES.Orders")).toEqual([]);
    await expect(database.read("Lines")).rejects.toThrow(
      'no table "lines". A name keeps its capitals only in double quotes.',
    );
  });

  test("a field's name is not cut short to fit a column", async () => {
    const name = "n".repeat(63);
    const table = await database.table(`${name} integer`);
    expect(await database.store(table, [{ [`${name}x`]: 1 }])).toEqual([
      expect.stringContaining("has no column for"),
    ]);
    await expect(
      database.sink("long", { create: true }, withFields({ [`${name}x`]: "integer" })),
    ).rejects.toThrow(`no column can have the name "${name}x"`);
  });

  test("an identity column takes a value only as an upsert's key", async () => {
    const table = await database.table("id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY, name text");
    expect(await database.store(table, [{ name: "a" }, { id: 7 }])).toEqual([
      OK,
      expect.stringContaining("is generated"),
    ]);
    expect(
      await database.store(
        table,
        [
          { id: 1, name: "b" },
          { id: 7, name: "c" },
        ],
        UPSERT,
      ),
    ).toEqual([OK, OK]);
    expect(await database.rows(`SELECT * FROM ${table} ORDER BY id`)).toEqual([
      ["1", "b"],
      ["7", "c"],
    ]);
  });

  test.each([
    ["timestamptz", "2026-01-05T10:00:00Z", "2026-01-05T11:00:00+01:00"],
    ["uuid", "3f0e0c52-6f5b-4c55-9d0e-0f6f3b1c2a11", "3F0E0C526F5B4C559D0E0F6F3B1C2A11"],
  ])("the last of a key wins, though it spells its %s another way", async (type, one, other) => {
    const table = await database.table(`k ${type} PRIMARY KEY, a integer NOT NULL, b integer`);
    for (const rows of [
      [
        { k: one, a: 1 },
        { k: other, a: 2 },
      ],
      [
        { k: one, b: 1 },
        { k: other, b: 2 },
      ],
    ])
      expect(await database.store(table, rows, UPSERT)).toEqual([OK, OK]);
    expect(await database.rows(`SELECT a, b FROM ${table}`)).toEqual([["2", "2"]]);
    const third = `${one}`.replace("1", "2");
    await database.store(
      table,
      [
        { k: third, a: 0 },
        { k: one, a: 3, b: 3 },
        { k: other, a: 4 },
      ],
      UPSERT,
    );
    expect(await database.rows(`SELECT a, b FROM ${table} WHERE a > 0`)).toEqual([["4", "3"]]);
  });

  test("a view keeps its table's defaults, and a row without a partition is refused", async () => {
    await database.run(`CREATE TABLE parted (id integer, city text DEFAULT 'Delft') PARTITION BY RANGE (id);
      CREATE TABLE part PARTITION OF parted FOR VALUES FROM (0) TO (10); CREATE VIEW seen AS SELECT * FROM parted`);
    expect(await database.store("seen", [{ id: 1 }, { id: 10 }, { id: 2, city: "Ede" }])).toEqual([
      OK,
      "no partition takes the row (SQLSTATE 23514)",
      OK,
    ]);
    expect(await database.read("seen")).toEqual(['{"id":1,"city":"Delft"}', '{"id":2,"city":"Ede"}']);
  });

  test("an upsert changes a part of a row through a view, and beside a domain that is NOT NULL", async () => {
    await database.run("CREATE DOMAIN given AS text NOT NULL");
    for (const type of ["text NOT NULL", "given"]) {
      const table = await database.table(
        `id integer PRIMARY KEY, name ${type}, n integer`,
        "INSERT INTO $T VALUES (1, 'a', 0); CREATE VIEW $T_seen AS SELECT * FROM $T",
      );
      for (const [n, target] of [table, `${table}_seen`].entries())
        expect(await database.store(target, [{ id: 1, n }], { ...UPSERT, key: "id" })).toEqual([OK]);
      expect(await database.rows(`SELECT * FROM ${table}`)).toEqual([["1", "a", "1"]]);
    }
  });

  test("a time that was in the future of the snapshot does not move the watermark, however slow the reading", async () => {
    const table = await database.table("id integer, at timestamptz");
    const [options, context] = [{ incremental: { field: "at" } }, { watermark: fakeWatermark() }];
    await database.run(`INSERT INTO ${table} VALUES (1, now() + '700 ms')`);
    const source = await database.source(table, options, context);
    await database.run(
      `INSERT INTO ${table} VALUES (2, now()); SELECT pg_sleep_until(max(at)) FROM ${table}`,
    );
    await take(source);
    await source.close();
    expect(idsOf(await database.read(table, options, context))).toContain(2);
  });

  test("a character that the database's encoding lacks refuses its own row", async () => {
    await database.run("CREATE DATABASE latin ENCODING 'LATIN1' TEMPLATE template0");
    const context = {
      connection: { url: database.connection.url.replace(/postgres$/, "latin") },
      ...withFields({ name: "string" }),
    };
    expect(await database.store("names", [{ name: "é" }, { name: "😀" }], { create: true }, context)).toEqual(
      [OK, expect.stringContaining('column "name"')],
    );
    expect(await database.read("names", {}, context)).toEqual(['{"name":"é"}']);
  });
});

// What a sink does on both databases.

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { contractOf } from "../export/exported.js";
import { wire } from "../transport/stand-in-route.js";
import { put, quoted } from "./databases.js";
import { upTo } from "./reading.js";

export const OK = "confirmed";
export const UPSERT = { mode: "upsert" };
export const withFields = (fields) => ({
  outputContracts: [contractOf({ name: "users", version: "1.0.0", fields })],
});

export function writingSuite(database) {
  const { scheme } = database;
  const isPostgres = scheme === "postgres";
  const all = (table) => database.rows(`SELECT * FROM ${table} ORDER BY 1`);

  describe("a row that the database refuses", () => {
    test("is refused alone, with its constraint and without its values", async () => {
      const table = await database.table(
        "id integer PRIMARY KEY, email text NOT NULL CONSTRAINT one_email UNIQUE, age integer CONSTRAINT adult CHECK (age >= 18)",
      );
      const answers = await database.store(table, [
        { id: 1, email: "secret-a" },
        { id: 2, email: "secret-a" },
        { id: 3, email: "secret-b", age: 17 },
        { id: 4, age: 20 },
        { id: 5, email: "secret-c", age: 20 },
      ]);
      expect(answers).toEqual(
        isPostgres
          ? [
              OK,
              'a unique key is taken (constraint "one_email", SQLSTATE 23505)',
              'a check fails (constraint "adult", SQLSTATE 23514)',
              'a value is missing or null (column "email", SQLSTATE 23502)',
              OK,
            ]
          : [
              OK,
              `UNIQUE constraint failed: ${table}.email`,
              "CHECK constraint failed: adult",
              `NOT NULL constraint failed: ${table}.email`,
              OK,
            ],
      );
      expect(await all(table)).toEqual([
        ["1", "secret-a", null],
        ["5", "secret-c", "20"],
      ]);
    });

    test.each([2, 97])("leaves its neighbours stored once, when one in %i is bad", async (every) => {
      const table = await database.table(`id integer CHECK (id % ${every} <> 0)`);
      const answers = await database.store(
        table,
        upTo(600).map((id) => ({ id })),
      );
      expect(answers.map((answer) => answer === OK)).toEqual(upTo(600).map((id) => id % every !== 0));
      expect((await all(table)).flat().map(Number)).toEqual(upTo(600).filter((id) => id % every !== 0));
    });

    test.each(
      isPostgres
        ? [
            "RAISE 'no %', NEW.name",
            "RAISE 'no %', NEW.name USING ERRCODE = 'WE001'",
            "ASSERT false, NEW.name",
          ]
        : ["ABORT", "FAIL", "ROLLBACK"].map((how) => `SELECT RAISE(${how}, 'no ' || NEW.name)`),
    )("may be refused by a trigger's %s, whose words are withheld", async (raise) => {
      const trigger = "CREATE TRIGGER $T_guard AFTER INSERT ON $T FOR EACH ROW WHEN (NEW.id = 3)";
      const table = await database.table(
        "id integer, name text",
        isPostgres
          ? `CREATE FUNCTION $T_f() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN ${raise.replaceAll("'", "''")}; END'; ${trigger} EXECUTE FUNCTION $T_f()`
          : `${trigger} BEGIN ${raise}; END`,
      );
      const answers = await database.store(
        table,
        upTo(5).map((id) => ({ id, name: "secret" })),
      );
      expect(answers).toEqual([
        OK,
        OK,
        expect.stringMatching(/^a trigger (or function )?raised an exception( \(SQLSTATE \w+\))?$/),
        OK,
        OK,
      ]);
      expect((await all(table)).map(([id]) => id)).toEqual(["1", "2", "4", "5"]);
    });

    test("may break a deferred constraint, which a row that comes before its parent does not", async () => {
      const table = await database.table(
        "id integer PRIMARY KEY, parent integer REFERENCES $T DEFERRABLE INITIALLY DEFERRED",
      );
      const rows = [
        { id: 1, parent: 2 },
        { id: 9, parent: 99 },
        { id: 2, parent: 3 },
        { id: 3, parent: null },
      ];
      expect(await database.store(table, rows)).toEqual([OK, expect.stringMatching(/foreign key/i), OK, OK]);
      expect(await all(table)).toEqual([
        ["1", "2"],
        ["2", "3"],
        ["3", null],
      ]);
    });

    test("does not take with it rows that need each other", async () => {
      const table = await database.table(
        "id text PRIMARY KEY CHECK (id <> 'bad'), spouse text REFERENCES $T DEFERRABLE INITIALLY DEFERRED",
      );
      const rows = [{ id: "a", spouse: "b" }, { id: "bad" }, { id: "b", spouse: "a" }];
      expect(await database.store(table, rows, UPSERT)).toEqual([OK, expect.stringMatching(/check/i), OK]);
      const more = [{ id: "c", spouse: "d" }, { id: "x", spouse: "nobody" }, { id: "d" }];
      expect(await database.store(table, more, UPSERT)).toEqual([OK, expect.stringMatching(/foreign/i), OK]);
    });
  });

  test("what cannot be a row is refused with the reason", async () => {
    const table = await database.table("id integer, twice integer GENERATED ALWAYS AS (id * 2) STORED");
    const rows = [null, "{", "[1]", { id: 1, more: 1 }, { id: 1, twice: 2 }, { id: 1, ID: 2 }, { ID: 4 }];
    expect((await database.store(table, rows)).map((cause) => cause.replace("INTEGER", "integer"))).toEqual([
      "a tombstone cannot be stored in a table",
      "the message is not JSON",
      "a row is made from an object, not from this array",
      'the table has no column for the field "more"',
      'column "twice" (integer) is generated, and takes no value',
      'two fields that differ only in case are for column "id" (integer)',
      OK,
    ]);
    expect(await database.store(table, [{ id: 5, more: 1, twice: 0 }], { extra_fields: "ignore" })).toEqual([
      OK,
    ]);
    expect(await database.store(table, [{ after: { id: 6 } }], { extra_fields: "ignore" })).toEqual([
      expect.stringContaining("none of its fields has a column"),
    ]);
    expect(await all(table)).toEqual([
      ["4", "8"],
      ["5", "10"],
    ]);
  });

  test("a field without a column is warned of once, with what to do", async () => {
    const sink = await database.sink(await database.table("id integer"));
    await put(sink, [{ id: 0.5 }, { age: 1 }, { age: 2 }]);
    expect(sink.seen.warnings).toEqual([expect.stringMatching(/the field "age"\. .*extra_fields: ignore/)]);
  });

  test("an absent field takes its column's default, and a null does not", async () => {
    const table = await database.table("id integer DEFAULT 0, country text DEFAULT 'NL'");
    expect(
      await database.store(table, [{ id: 1 }, { id: 2, country: null }, {}, { id: 3, country: "BE" }]),
    ).toEqual(Array(4).fill(OK));
    expect(await all(table)).toEqual([
      ["0", "NL"],
      ["1", "NL"],
      ["2", null],
      ["3", "BE"],
    ]);
  });

  test("a column that is added while the sink runs is used at once", async () => {
    const table = await database.table("id integer");
    const sink = await database.sink(table);
    await database.run(`ALTER TABLE ${table} ADD COLUMN name text`);
    expect(await put(sink, [{ id: 1, name: "a" }])).toEqual([OK]);
    await database.run(`DROP TABLE ${table}`);
    for (const _ of [1, 2]) await expect(put(sink, [{ id: 2 }])).rejects.toMatchObject({ code: "not_found" });
  });

  test("a delivery that is too long for one transaction is answered in its order", async () => {
    const table = await database.table("id integer CHECK (id <> 5002)");
    const answers = await database.store(
      table,
      upTo(5003).map((id) => ({ id: id === 5001 ? 0.5 : id })),
    );
    expect(answers.flatMap((answer, at) => (answer === OK ? [] : at + 1))).toEqual([5001, 5002]);
    expect(await database.rows(`SELECT count(*), max(id) FROM ${table}`)).toEqual([["5001", "5003"]]);
  });

  test("a batch may have more values than a statement has parameters", async () => {
    const names = upTo(70).map((n) => `c${n}`);
    const table = await database.table(names.map((name) => `${name} integer`).join());
    const rows = upTo(1000).map((n) => Object.fromEntries(names.map((name) => [name, n])));
    expect(new Set(await database.store(table, rows))).toEqual(new Set([OK]));
    expect(await database.rows(`SELECT count(*), sum(c70) FROM ${table}`)).toEqual([["1000", "500500"]]);
  });

  describe("an upsert", () => {
    test("changes only the fields that a message has, and the last of a key wins", async () => {
      const table = await database.table(
        "id integer PRIMARY KEY, name text NOT NULL, city text DEFAULT 'Delft'",
        "INSERT INTO $T VALUES (1, 'a', 'Gouda'), (2, 'b', 'Gouda'), (3, 'c', 'Gouda')",
      );
      const rows = [
        { id: 1, name: "x" },
        { id: 2, city: null },
        { id: 3 },
        { id: 4, name: "y" },
        { id: 4, name: "z" },
        { id: 5, city: "Ede" },
        { name: "n" },
      ];
      expect(await database.store(table, rows, UPSERT)).toEqual([
        ...Array(5).fill(OK),
        expect.stringMatching(/null.*name/i),
        'the key "id" is missing or null',
      ]);
      expect(await all(table)).toEqual([
        ["1", "x", "Gouda"],
        ["2", "b", null],
        ["3", "c", "Gouda"],
        ["4", "z", "Delft"],
      ]);
    });

    test("is checked as the row that it leaves, and not as the part that it gives", async () => {
      const table = await database.table(
        "id integer PRIMARY KEY, state text, paid integer, CONSTRAINT settled CHECK (state <> 'sent' OR paid IS NOT NULL)",
        "INSERT INTO $T VALUES (1, 'new', 5), (2, 'new', NULL)",
      );
      const rows = upTo(3).map((id) => ({ id, state: "sent" }));
      const refused = expect.stringContaining("settled");
      expect(await database.store(table, rows, UPSERT)).toEqual([OK, refused, refused]);
      expect(await all(table)).toEqual([
        ["1", "sent", "5"],
        ["2", "new", null],
      ]);
    });

    test("ends as if each message had been written alone, in order", async () => {
      const table = await database.table(
        "k integer, j text, a integer CHECK (a <> 0), b integer NOT NULL, UNIQUE (k, j)",
      );
      const sink = await database.sink(table, { ...UPSERT, key: ["k", "j"] });
      const small = fc.integer({ min: 0, max: 5 });
      const row = fc.record(
        { k: fc.nat(2), j: fc.constantFrom("x", "y"), a: fc.option(small), b: small },
        { requiredKeys: ["k", "j"] },
      );
      const property = fc.asyncProperty(
        fc.array(row, { minLength: 1, maxLength: 30, size: "max" }),
        async (rows) => {
          await database.run(`DELETE FROM ${table}`);
          const model = new Map();
          const taken = rows.map((each) => {
            const merged = { ...model.get(each.k + each.j), ...each };
            return each.a !== 0 && merged.b !== undefined && Boolean(model.set(each.k + each.j, merged));
          });
          expect((await put(sink, rows)).map((answer) => answer === OK)).toEqual(taken);
          const expected = [...model.values()].map(({ k, j, a, b }) =>
            [k, j, a, b].map((cell) => cell?.toString() ?? null),
          );
          expect((await all(table)).sort()).toEqual(expected.sort());
        },
      );
      await fc.assert(property, { seed: 11, numRuns: 60 });
    });

    test.each([
      [{}, "has no primary key. Give the upsert a key."],
      [{ key: "id" }, 'needs a primary key or a unique index on "id".'],
      [{ key: ["di"] }, 'has no column "di". Did you mean "id"?'],
    ])("with %j does not start", async (options, message) => {
      const table = await database.table("id integer");
      await expect(database.sink(table, { ...UPSERT, ...options })).rejects.toMatchObject({
        code: "invalid_config",
        message: `${scheme}:${table} ${message}`,
      });
    });
  });

  test("a whole message goes into one column, beside the fields that have their own", async () => {
    const table = await database.table(`id integer PRIMARY KEY, body ${isPostgres ? "json" : "TEXT"}`);
    const texts = ['{"id":1}', '{"id":1, "body":"\\u0000", "n":1.10}'];
    expect(await database.store(table, texts, { ...UPSERT, column: "body" })).toEqual([OK, OK]);
    expect(await all(table)).toEqual([["1", texts[1]]]);
  });

  describe("with a contract", () => {
    test("a table that could take no message stops the start, and one that could take some warns", async () => {
      const table = await database.table("id integer, tenant text NOT NULL");
      await expect(database.sink(table, {}, withFields({ id: "integer", name: "string" }))).rejects.toThrow(
        `${scheme}:${table} has no column to write for "name", which users 1.0.0 requires.`,
      );
      const sink = await database.sink(table, {}, withFields({ id: "integer", name: "string?" }));
      expect(sink.seen.warnings).toEqual([
        expect.stringContaining('no column to write for "name" of users 1.0.0'),
        expect.stringMatching(/needs a value for column "tenant" \(text\), which users 1.0.0 does not name/i),
      ]);
    });

    test("no row is blamed when a column that it requires is taken away", async () => {
      const table = await database.table("id integer, name text");
      const sink = await database.sink(table, {}, withFields({ id: "integer", name: "string" }));
      await database.run(`ALTER TABLE ${table} RENAME name TO title`);
      const rows = [{ id: 1, name: "a" }];
      for (const _ of [1, 2]) await expect(put(sink, rows)).rejects.toMatchObject({ code: "invalid_config" });
      await database.run(`ALTER TABLE ${table} RENAME title TO name`);
      expect(await put(sink, rows)).toEqual([OK]);
    });

    test("`create` makes a table that gives back what it was given", async () => {
      const fields = {
        id: "integer",
        Name: "string",
        price: "number",
        ok: "boolean",
        day: "date",
        at: "date-time",
        tags: ["string"],
        place: { zip: "integer" },
        either: "string | integer",
        note: "string?",
      };
      const text =
        '{"id":9007199254740993,"Name":"007","price":19.99,"ok":true,"day":"2026-01-05","at":"2026-01-05T10:00:00.123456Z","tags":["a"],"place":{"zip":12345678901234567890123},"either":"7","note":null}';
      const options = { ...UPSERT, key: "id", create: true };
      const { side, endpoint, context } = wire(database.transport, "to", {
        target: "made",
        sinkOptions: options,
        connection: database.connection,
      });
      expect(await side.diagnose(endpoint, context)).toEqual([
        { status: "ok", message: `${scheme}:made is missing, and will be made` },
      ]);
      // As replicas do.
      const answers = await Promise.all(
        [1, 2, 3].map(() => database.store("made", [text], options, withFields(fields))),
      );
      expect(answers.flat()).toEqual([OK, OK, OK]);
      expect((await database.read("made")).map((row) => row.replace('": ', '":'))).toEqual([text]);
      expect(await side.diagnose(endpoint, context)).toEqual([
        { status: "ok", message: `can upsert into ${scheme}:made` },
      ]);
    });

    test("a refusal does not name a field where keys are personal data", async () => {
      const schema = { type: "object", propertyNames: { pii: true } };
      const context = { outputContracts: [contractOf({ schema })] };
      const answers = await database.store(
        await database.table("id integer"),
        [{ "ada@example.com": 1 }],
        {},
        context,
      );
      expect(answers).toEqual(["the table has no column for a field"]);
    });

    test("nothing is made without `create`, or without fields", async () => {
      await expect(database.sink("unmade")).rejects.toMatchObject({
        code: "not_found",
        message: `${scheme}:unmade: there is no table "unmade". Make it, or set create: true.`,
      });
      await expect(database.sink("unmade", { create: true })).rejects.toThrow("no contract names its fields");
      const place = { target: "unmade", sinkOptions: { create: true }, connection: database.connection };
      const { side, endpoint, context } = wire(database.transport, "to", place, { outputContracts: [] });
      expect(await side.diagnose(endpoint, context)).toMatchObject([{ status: "failed" }]);
    });
  });

  test("names and values with quotes or SQL in them stay data", async () => {
    await database.run("CREATE TABLE bystander (id integer); INSERT INTO bystander VALUES (1)");
    const pieces = [
      '"',
      "'",
      "\\",
      ";",
      "--",
      "/*",
      "*/",
      "$$",
      "$1",
      "?",
      ":a",
      "%s",
      ".",
      ")",
      ",",
      " ",
      "\n",
      "`",
      "]",
      "é",
      "😀",
      "c0",
      "r",
      "q",
      "step",
      "__proto__",
      "DROP TABLE bystander",
    ];
    const text = fc
      .array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 4 })
      .map((parts) => parts.join(""));
    const name = text.filter((each) => Buffer.byteLength(each) <= 63);
    const names = fc.uniqueArray(name, { minLength: 3, maxLength: 3 });
    const property = fc.asyncProperty(
      name,
      names,
      fc.array(text, { minLength: 3, maxLength: 3 }),
      async (table, columns, [k, a, b]) => {
        const [key, needed, other] = columns.map(quoted);
        await database.run(
          `CREATE TABLE ${quoted(table)} (${key} text PRIMARY KEY, ${needed} text NOT NULL, ${other} text)`,
        );
        const row = (...cells) =>
          `{${cells.flatMap((cell, at) => (cell === undefined ? [] : `${JSON.stringify(columns[at])}:${JSON.stringify(cell)}`))}}`;
        const sink = await database.sink(quoted(table), UPSERT);
        // One statement, then several, then the search for a bad row.
        expect(await put(sink, [row(k, b, a)])).toEqual([OK]);
        expect(await put(sink, [row(k, a), row(k, undefined, k)])).toEqual([OK, OK]);
        expect(await put(sink, [row(k, null), row(k, undefined, b)])).toEqual([
          expect.stringMatching(/null/i),
          OK,
        ]);
        await sink.close();
        expect(await all(quoted(table))).toEqual([[k, a, b]]);
        expect(await database.read(quoted(table), { incremental: { field: columns[0], start: k } })).toEqual([
          row(k, a, b),
        ]);
        const query = `SELECT * FROM ${quoted(table)} WHERE ${needed} = :a`;
        expect(await database.read("label", { query }, { params: { a } })).toEqual([row(k, a, b)]);
        await database.run(`DROP TABLE ${quoted(table)}`);
      },
    );
    await fc.assert(property, { seed: 3, numRuns: 40, endOnFailure: true });
    expect(await all("bystander")).toEqual([["1"]]);
  });
}

/** Each case is a type, a field's JSON, and the JSON that is read back or a pattern for the refusal. */
export function typeCases(database, cases) {
  test.each(cases)("a column of %s given %s: %s", async (type, json, expected, options) => {
    const table = await database.table(`v ${type}`);
    const answers = await database.store(table, [`{"v":${json}}`], options);
    const isRefused = expected instanceof RegExp;
    expect(answers).toEqual([isRefused ? expect.stringMatching(expected) : OK]);
    expect(await database.read(table)).toEqual(isRefused ? [] : [`{"v":${expected ?? json}}`]);
  });
}

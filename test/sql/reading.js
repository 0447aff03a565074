// What a source does on both databases.

import { describe, expect, test } from "vitest";
import { batchOf, commitAll, NEVER, take, textsOf, VALID, wire } from "../transport/stand-in-route.js";
import { fakeWatermark } from "./databases.js";

/** The rows `i` from 1 to `count`, for a FROM clause. */
export const series = (count) =>
  `(WITH RECURSIVE s (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM s WHERE i < ${count}) SELECT i FROM s) AS s`;
export const idsOf = (texts) => texts.map((text) => JSON.parse(text).id);
export const upTo = (count, first = 1) => Array.from({ length: count }, (_, at) => first + at);
const sorted = (numbers) => numbers.toSorted((a, b) => a - b);

export function readingSuite(database) {
  const { transport, scheme } = database;
  const failure = (work) =>
    work.then(
      () => expect.unreachable(),
      ({ code, message }) => ({ code, message }),
    );

  describe("a query", () => {
    test("binds its parameters as data, wherever they are not in a string or a comment", async () => {
      const query = `SELECT CAST(:a AS text) AS "x:b", ':b''s' AS y /* :c */, CAST(:a AS text) || :b AS z -- :d\n;`;
      const params = { a: "'; DROP TABLE t; --", b: "$1 ? :a" };
      expect((await database.read("label", { query }, { params })).map(JSON.parse)).toEqual([
        { "x:b": params.a, y: ":b's", z: params.a + params.b },
      ]);
    });

    test("names a parameter that the run does not have", async () => {
      const reading = database.read("label", { query: "SELECT :dya" }, { params: { day: "1" } });
      expect(await failure(reading)).toEqual({
        code: "invalid_config",
        message: `the query of ${scheme}:label has :dya, which is no parameter. Did you mean "day"?`,
      });
    });

    test.each([
      "DELETE FROM $T RETURNING id",
      "WITH gone AS (DELETE FROM $T RETURNING id) SELECT * FROM gone",
    ])("cannot write: %s", async (statement) => {
      const table = await database.table("id integer", "INSERT INTO $T VALUES (1)");
      const reading = database.read("label", { query: statement.replace("$T", table) });
      expect((await failure(reading)).code).toBe("invalid_config");
      expect(await database.rows(`SELECT id FROM ${table}`)).toEqual([["1"]]);
    });

    test("is refused if two columns have one name", async () => {
      expect((await failure(database.read("label", { query: "SELECT 1 AS id, 2 AS id" }))).message).toBe(
        `${scheme}:label gives two columns named "id", and a message can keep one. Rename the other with AS.`,
      );
    });

    test("keeps a column named __proto__, and the order of its columns and rows", async () => {
      const query = `SELECT i AS "__proto__", 0 AS "1" FROM ${series(2)} ORDER BY i DESC`;
      expect(await database.read("label", { query })).toEqual([
        '{"__proto__":2,"1":0}',
        '{"__proto__":1,"1":0}',
      ]);
    });
  });

  test("a missing table is not found, by a source and by a doctor", async () => {
    const message = `${scheme}:absent: there is no table "absent".`;
    expect(await failure(database.read("absent"))).toEqual({ code: "not_found", message });
    const { side, endpoint, context } = wire(transport, "from", {
      target: "absent",
      connection: database.connection,
    });
    expect(await side.diagnose(endpoint, context)).toEqual([{ status: "failed", message }]);
    const target = await database.table("id integer");
    expect(await side.diagnose({ ...endpoint, target }, context)).toMatchObject([{ status: "ok" }]);
  });

  test("a batch is bounded by bytes, even where large rows follow small ones", async () => {
    const large = scheme === "postgres" ? "repeat('x', 300000)" : "hex(zeroblob(150000))";
    const query = `SELECT i AS id, CASE WHEN i > 1200 THEN ${large} END AS text FROM ${series(1240)}`;
    const source = await database.source("label", { query });
    const ids = [];
    for (let batch = await source.next(NEVER); batch; batch = await source.next(NEVER)) {
      expect(batch.messages.reduce((sum, { value }) => sum + value.length, 0)).toBeLessThan(1_700_000);
      ids.push(...idsOf(textsOf(batch.messages)));
      // The server has time to send all that it may.
      await database.rows("SELECT 1");
      await commitAll(batch);
    }
    expect(ids).toEqual(upTo(1240));
  });

  test("a look gives the last rows by the primary key, and moves no watermark", async () => {
    const target = await database.table(
      "id integer PRIMARY KEY",
      `INSERT INTO $T SELECT i FROM ${series(9)}`,
    );
    const watermark = fakeWatermark();
    for (const sourceOptions of [{}, { incremental: { field: "id" } }]) {
      const place = { target, sourceOptions, connection: database.connection };
      const { side, endpoint, context } = wire(transport, "from", place, { watermark });
      const look = await side.look(endpoint, context, { last: 3 });
      await look.open();
      expect(idsOf(textsOf(await take(look)))).toEqual([9, 8, 7]);
      await look.close();
    }
    expect(watermark.mark).toBeUndefined();
  });

  describe("an incremental source", () => {
    async function growing(type, rows, incremental = {}) {
      const table = await database.table(`id integer, at ${type}`);
      const watermark = fakeWatermark();
      const options = { incremental: { field: "at", ...incremental } };
      const add = (values) => database.run(`INSERT INTO ${table} ${values}`);
      await add(rows);
      const open = () => database.source(table, options, { watermark });
      const run = async () => sorted(idsOf(await database.read(table, options, { watermark })));
      return { table, watermark, add, open, run };
    }
    const TIME = scheme === "postgres" ? "timestamptz" : "TEXT";

    test("reads each row once, though a later one has the watermark's very value", async () => {
      const { add, run } = await growing("integer", "VALUES (1, 5), (2, 7), (3, 7)");
      expect(await run()).toEqual([1, 2, 3]);
      expect(await run()).toEqual([]);
      await add("VALUES (4, 7), (3, 7)");
      expect(await run()).toEqual([3, 4]);
      await add("VALUES (5, 7), (6, 8)");
      expect(await run()).toEqual([5, 6]);
      expect(await run()).toEqual([]);
    });

    test("reads a row that changes and changes back, all at the watermark's value", async () => {
      const { table, run } = await growing("integer", "VALUES (1, 7), (9, 7)");
      expect(await run()).toEqual([1, 9]);
      for (const id of [2, 1, 2]) {
        await database.run(`UPDATE ${table} SET id = ${id} WHERE id < 9`);
        expect(await run()).toEqual([id]);
      }
      expect(await run()).toEqual([]);
    });

    test("tells an outbox's message from the same one in an earlier run", async () => {
      const table = await database.table("id integer, body text", "INSERT INTO $T VALUES (1, '{}')");
      const originOf = async () =>
        (await (await database.source(table, { column: "body", incremental: { field: "id" } })).next(NEVER))
          .origin;
      expect(await originOf()).not.toEqual(await originOf());
    });

    test("its mark is in a pinned format", async () => {
      const { run, watermark } = await growing("integer", "VALUES (1, 5), (2, 7)");
      await run();
      expect(watermark.mark).toBe(
        '{"weir":1,"at":"7","rows":["ce8b043404fc94114375"],"sum":"ce8b043404fc94114375"}',
      );
      watermark.mark = watermark.mark.replace('"weir":1', '"weir":2');
      expect((await failure(run())).message).toMatch(/is damaged, or needs a later release of Weir\.$/);
    });

    test("moves the watermark only for what is committed, and skips no tie that a batch had parted", async () => {
      const { open, run, watermark } = await growing("integer", `SELECT i, 7 FROM ${series(2500)}`);
      const aborted = await open();
      await (await aborted.next(NEVER)).begin().abort();
      await aborted.close();
      expect(watermark.mark).toBeUndefined();

      const stopped = await open();
      await commitAll(await stopped.next(NEVER));
      await stopped.close();
      expect(await run()).toEqual(upTo(2500));
    });

    test("does not repeat thousands of ties, unless they have changed", async () => {
      const { add, run, watermark } = await growing("integer", `SELECT i, 7 FROM ${series(2500)}`);
      expect(await run()).toEqual(upTo(2500));
      expect(watermark.mark.length).toBeLessThan(100);
      expect(await run()).toEqual([]);
      await add("VALUES (2501, 7)");
      expect(await run()).toEqual(upTo(2501));
      await add("VALUES (2502, 8)");
      expect(await run()).toEqual([2502]);
    });

    test("goes on inside a tie after a part of a batch", async () => {
      const { open, run } = await growing("integer", `SELECT i, 7 FROM ${series(5)}`);
      const source = await open();
      const batch = await batchOf(source, 5);
      await batch.begin().commit([VALID, VALID]);
      await source.close();
      expect(await run()).toEqual(sorted(idsOf(textsOf(batch.messages.slice(2)))));
    });

    test("reads a row without a value in every run, and says so once", async () => {
      const { open, run } = await growing(
        "integer",
        `SELECT i, CASE i WHEN 1 THEN 1 END FROM ${series(1500)}`,
      );
      const source = await open();
      expect(await take(source)).toHaveLength(1500);
      expect(source.seen.warnings).toEqual([expect.stringContaining('rows whose "at" is NULL')]);
      expect(await run()).toEqual(upTo(1499, 2));
    });

    test.each([
      [TIME, "'2020-01-05 10:00:00.000001Z'", "'2020-01-05 10:00:00.000002Z'"],
      ["bigint", "9007199254740993", "9007199254740994"],
      ["double precision", "0.30000000000000004", "0.3000000000000001"],
      ["text", "'a''b'", "'a''c'"],
    ])("keeps every digit of a %s", async (type, first, second) => {
      const { add, run } = await growing(type, `VALUES (1, ${first})`);
      expect(await run()).toEqual([1]);
      await add(`VALUES (2, ${second})`);
      expect(await run()).toEqual([2]);
      expect(await run()).toEqual([]);
    });

    test.each([
      ["integer", 10, ["89", "90", "100"]],
      [TIME, "5m", ["'2020-01-05 23:56:59Z'", "'2020-01-05 23:57:00Z'", "'2020-01-06 00:02:00Z'"]],
      ["date", "1d", ["'2020-02-28'", "'2020-02-29'", "'2020-03-01'"]],
    ])(
      "finds a row of %s that was committed late, within a lookback of %s",
      async (type, lookback, values) => {
        const { add, run } = await growing(type, `VALUES (3, ${values[2]})`, { lookback });
        expect(await run()).toEqual([3]);
        await add(`VALUES (1, ${values[0]}), (2, ${values[1]})`);
        expect(await run()).toEqual([2, 3]);
        expect(await run()).toEqual([2, 3]);
      },
    );

    test("refuses a lookback of the wrong kind in its first run", async () => {
      const { run } = await growing("integer", "VALUES (1, 1)", { lookback: "5m" });
      expect((await failure(run())).message).toMatch(/lookback must be a duration for a time.* not fit "at"/);
    });

    test("begins at start, even where the field is computed", async () => {
      const options = {
        query: `SELECT i AS id, i + 0 AS at FROM ${series(4)}`,
        incremental: { field: "at", start: "3" },
      };
      expect(idsOf(await database.read("label", options))).toEqual([3, 4]);
    });

    test("names a field that is not there", async () => {
      const { run } = await growing("integer", "VALUES (1, 1)", { field: "ta" });
      expect((await failure(run())).message).toMatch(/has no column "ta"\. Did you mean "at"\?$/);
    });

    test.each([
      [TIME, "'2020-01-01'", "'9999-01-01'", "'infinity'", "'2020-01-02'"],
      scheme === "postgres" ? ["real", 1, "'NaN'", "'Infinity'", 2] : ["integer", 1, "'n/a'", "9e999", 2],
    ])("is not thrown past later rows by an odd %s", async (type, usual, odd, odder, later) => {
      const { add, run } = await growing(type, `VALUES (1, ${usual}), (2, ${odd}), (3, ${odder})`);
      expect(await run()).toEqual([1, 2, 3]);
      await add(`VALUES (4, ${later})`);
      expect(await run()).toEqual([2, 3, 4]);
    });
  });

  test("a column of bytes can be the whole message", async () => {
    const table = await database.table(`body ${scheme === "postgres" ? "bytea" : "BLOB"}`);
    await database.run(`INSERT INTO ${table} VALUES ($1)`, [Buffer.from('{"a":"é"}')]);
    expect(await database.read(table, { column: "body" })).toEqual(['{"a":"é"}']);
  });
}

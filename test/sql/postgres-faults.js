// A server that fails, and a network that does.

import { describe, expect, onTestFinished, test } from "vitest";
import { startProxy } from "../services/proxy.js";
import {
  commitAll,
  deliveryOf,
  eventually,
  NEVER,
  numbered,
  take,
  textsOf,
  wire,
} from "../transport/stand-in-route.js";
import { folderWith } from "../weir.js";
import { fakeWatermark, put } from "./databases.js";
import { idsOf, series, upTo } from "./reading.js";
import { OK, UPSERT } from "./writing.js";

export function faultSuite(database) {
  const count = async (table) => Number((await database.rows(`SELECT count(*) FROM ${table}`))[0][0]);
  const as = (user, more = {}, query = "") => ({
    connection: { url: database.connection.url.replace("weir@", `${user}@`) + query, ...more },
  });
  async function proxied(more) {
    const proxy = await startProxy(database.port);
    onTestFinished(() => proxy.stop());
    return { proxy, connection: { url: `postgres://weir@${proxy.address}/postgres`, ...more } };
  }
  const triggered = (body, each = "ROW") =>
    database.table(
      "n integer",
      `CREATE SEQUENCE $T_calls; CREATE FUNCTION $T_f() RETURNS trigger LANGUAGE plpgsql AS $f$ BEGIN ${body}; RETURN NEW; END $f$;
      CREATE TRIGGER guard BEFORE INSERT ON $T FOR EACH ${each} EXECUTE FUNCTION $T_f()`,
    );

  describe("a connection that is lost in mid-cursor", () => {
    const query = `SELECT i AS id, i / 7 AS at FROM ${series(5000)}`;

    test("fails a source that has no order to go on by", async () => {
      const { proxy, connection } = await proxied();
      const source = await database.source("label", { query }, { connection });
      await commitAll(await source.next(NEVER));
      proxy.cut();
      await expect(take(source)).rejects.toMatchObject({
        code: "would_lose_data",
        message: expect.stringMatching(/^the reading was cut short after [12]000 rows: postgres:label: /),
      });
    });

    test("is made again if nothing was delivered yet", async () => {
      const { proxy, connection } = await proxied();
      const source = await database.source("label", { query }, { connection });
      proxy.cut();
      expect(idsOf(textsOf(await take(source)))).toEqual(upTo(5000));
    });

    test("is waited out by an incremental source, which repeats and skips nothing", async () => {
      const { proxy, connection } = await proxied();
      const options = { query, incremental: { field: "at" } };
      const source = await database.source("label", options, { connection, watermark: fakeWatermark() });
      const first = await take(source, 1);
      proxy.refuse();
      const rest = take(source);
      await eventually(() => source.seen.waiting).toBe(true);
      proxy.restore();
      expect(idsOf(textsOf([...first, ...(await rest)])).sort((a, b) => a - b)).toEqual(upTo(5000));
      expect(source.seen.waiting).toBe(false);
    });

    test("is noticed when the server only falls silent", async () => {
      const { proxy, connection } = await proxied();
      const source = await database.source("label", { query, timeout: "1500ms" }, { connection });
      await commitAll(await source.next(NEVER));
      proxy.blackHole();
      await expect(take(source)).rejects.toThrow("no rows came within 1.5 seconds");
    });
  });

  test("a query that fails at a late row fails the source, and quotes no value", async () => {
    const query = `SELECT (CASE i WHEN 2500 THEN 'secret' ELSE '1' END)::int FROM ${series(3000)}`;
    await expect(database.read("label", { query })).rejects.toThrow(
      /^postgres:label: a value is not valid for its type \(SQLSTATE 22P02\)$/,
    );
  });

  describe("no row is blamed", () => {
    async function failedWrite(sink, options) {
      const delivery = deliveryOf(numbered(3), options);
      const { code, message } = await sink.write(delivery).then(
        () => expect.unreachable(),
        (error) => error,
      );
      expect(delivery.answers.flat()).toEqual([]);
      expect(message).not.toContain("secret");
      return code;
    }

    test("for an outage or a silence, after which the sink connects again", async () => {
      const table = await database.table("n integer");
      const { proxy, connection } = await proxied({ timeout: "1500ms" });
      const sink = await database.sink(table, {}, { connection });
      for (const fault of [proxy.refuse, proxy.blackHole]) {
        fault();
        expect(await failedWrite(sink)).toBe("unavailable");
        proxy.restore();
        expect(await put(sink, [{ n: 1 }])).toEqual([OK]);
      }
      expect(await count(table)).toBe(2);
    });

    test("for a wait that the route gives up", async () => {
      const table = await database.table("n integer");
      const sink = await database.sink(table);
      await database.run(`BEGIN; LOCK ${table}`);
      const stop = new AbortController();
      const failed = failedWrite(sink, { signal: stop.signal });
      await eventually(() => count("pg_locks WHERE NOT granted")).toBe(1);
      stop.abort();
      expect(await failed).toBe("unavailable");
      await database.run("COMMIT");
      expect(await put(sink, [{ n: 9 }])).toEqual([OK]);
      expect(await database.rows(`SELECT n FROM ${table}`)).toEqual([["9"]]);
    });

    // A trigger stands in for a disk that is full: it raises the same state.
    test.each([
      ["disk_full", "unavailable"],
      ["read_only_sql_transaction", "permission_denied"],
      ["sequence_generator_limit_exceeded", "invalid_config"],
      ["undefined_function", "invalid_config"],
      ["syntax_error", "invalid_config"],
    ])("for %s, even while a bad row is being looked for", async (state, code) => {
      const table = await triggered(
        `IF NEW.n = 0 THEN RAISE 'bad'; END IF; RAISE 'secret' USING ERRCODE = '${state}'`,
      );
      expect(await failedWrite(await database.sink(table))).toBe(code);
    });

    test("for a trigger that refuses every statement", async () => {
      const table = await triggered("RAISE 'secret'", "STATEMENT");
      expect(await failedWrite(await database.sink(table))).toBe("invalid_config");
    });

    test("for a row security policy, and no update that it hides is confirmed", async () => {
      const table = await database.table(
        "n integer PRIMARY KEY, name text NOT NULL DEFAULT '', a integer, b integer",
        `INSERT INTO $T VALUES (1, '', 0, 0); ALTER TABLE $T ENABLE ROW LEVEL SECURITY;
        CREATE ROLE tenant LOGIN; GRANT SELECT, INSERT, UPDATE ON $T TO tenant;
        CREATE POLICY sees ON $T FOR SELECT USING (true); CREATE POLICY adds ON $T FOR INSERT WITH CHECK (true)`,
      );
      await expect(database.store(table, [{ n: 1, b: 5 }], UPSERT, as("tenant"))).rejects.toMatchObject({
        code: "permission_denied",
      });
      await database.run(`ALTER TABLE ${table} ALTER a SET NOT NULL`);
      expect(await database.store(table, [{ n: 1, b: 5 }], UPSERT, as("tenant"))).not.toEqual([OK]);
    });

    test("for a sequence that the role may not use", async () => {
      const table = await database.table(
        "id serial, n integer",
        "CREATE ROLE adder LOGIN; GRANT INSERT ON $T TO adder",
      );
      const sink = await database.sink(table, {}, as("adder"));
      expect(await failedWrite(sink)).toBe("permission_denied");
    });

    test("for a missing right or a read-only database, which stop the start", async () => {
      const table = await database.table("n integer PRIMARY KEY", "CREATE ROLE clerk LOGIN");
      const denial = (message) => ({ code: "permission_denied", message: expect.stringContaining(message) });
      await expect(database.sink(table, {}, as("clerk"))).rejects.toMatchObject(
        denial(`permission denied for table ${table}`),
      );
      await expect(database.read(table, {}, as("clerk"))).rejects.toMatchObject(denial("permission denied"));
      await database.run(`CREATE SCHEMA closed; GRANT USAGE ON SCHEMA closed TO clerk`);
      const { side, endpoint, context } = wire(database.transport, "dlq", {
        target: "closed.letters",
        ...as("clerk"),
      });
      expect(await side.diagnose(endpoint, context)).toEqual([
        { status: "failed", message: expect.stringContaining("the right to CREATE") },
      ]);
      await database.run(`GRANT INSERT ON ${table} TO clerk`);
      const sink = await database.sink(table, { create: true }, as("clerk"));
      expect(await put(sink, [{ n: 7 }, { n: 7 }])).toEqual([OK, expect.stringContaining("23505")]);
      await database.run(`GRANT SELECT ON ${table} TO clerk`);
      await expect(database.sink(table, UPSERT, as("clerk"))).rejects.toMatchObject(
        denial("the right to UPDATE"),
      );
      await database.run(`REVOKE INSERT ON ${table} FROM clerk`);
      expect(await failedWrite(sink)).toBe("permission_denied");
      const readOnly = as("weir", {}, "?options=-c%20default_transaction_read_only%3Don");
      await expect(database.sink(table, {}, readOnly)).rejects.toMatchObject(
        denial("the database is read-only"),
      );
    });
  });

  test("a serialization failure is tried again within the write", async () => {
    const table = await triggered("IF nextval('$T_calls') < 3 THEN RAISE serialization_failure; END IF");
    expect(await database.store(table, [{ n: 1 }, { n: 2 }])).toEqual([OK, OK]);
    expect(await count(table)).toBe(2);
  });

  test("so is a deadlock with another writer", async () => {
    const table = await database.table("n integer PRIMARY KEY, by text", "INSERT INTO $T VALUES (1), (2)");
    const sink = await database.sink(table, UPSERT);
    await database.run(
      `BEGIN; SET LOCAL deadlock_timeout = '5min'; UPDATE ${table} SET by = 'other' WHERE n = 2`,
    );
    const written = put(sink, [
      { n: 1, by: "weir" },
      { n: 2, by: "weir" },
    ]);
    await eventually(() => count("pg_locks WHERE NOT granted")).toBe(1);
    await database.run(`UPDATE ${table} SET by = 'other' WHERE n = 1; COMMIT`);
    expect(await written).toEqual([OK, OK]);
    expect(await database.rows(`SELECT by FROM ${table}`)).toEqual([["weir"], ["weir"]]);
  });

  test("more deliveries than connections take turns", async () => {
    const table = await database.table("n integer");
    const { proxy, connection } = await proxied({ pool_size: 2 });
    const sink = await database.sink(table, {}, { connection });
    await Promise.all(upTo(9).map((n) => put(sink, [{ n }])));
    expect([await count(table), proxy.connections()]).toEqual([9, 2]);
    await sink.close();
    await eventually(() => proxy.connections()).toBe(0);
  });

  describe("signing in", () => {
    const query = "SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()";
    const ask = (context) =>
      database.read("label", { query }, context).then(
        ([row]) => row,
        ({ code }) => code,
      );

    test("takes a password from the URL, a key or a file", async () => {
      await database.run("CREATE ROLE guarded LOGIN PASSWORD 'p@ss/w'");
      const folder = folderWith({ password: "p@ss/w\r\n" }).path;
      const given = [
        as("guarded:p%40ss%2Fw"),
        as("guarded:old", { password: "p@ss/w" }),
        { ...as("guarded", { password_file: "password" }), folder },
      ];
      for (const context of given) expect(await ask(context)).toBe('{"ssl":false}');
      for (const user of ["guarded:wrong", "guarded"])
        expect(await ask(as(user))).toBe("authentication_failed");
    });

    test("checks the server's certificate, and shows its own", async () => {
      const { ca, wrongCa, client } = database.certificates;
      await database.run("CREATE ROLE certified LOGIN");
      const [secure, refused] = ['{"ssl":true}', "authentication_failed"];
      for (const [context, expected] of [
        [as("weir", { tls: { ca_file: ca } }), secure],
        [as("weir", { tls: { ca_file: wrongCa } }), refused],
        [as("weir", { tls: { ca_file: ca, server_name: "other" } }), refused],
        [as("weir", { tls: { ca_file: ca, server_name: "other" } }, "?sslmode=verify-ca"), secure],
        [as("weir", {}, "?sslmode=require"), refused],
        [as("weir", {}, "?sslmode=no-verify"), secure],
        [as("certified", { tls: { ca_file: ca } }), refused],
        [as("certified", { tls: { ca_file: ca, cert_file: client.cert, key_file: client.key } }), secure],
      ])
        expect(await ask(context), JSON.stringify(context)).toBe(expected);
    });
  });
}

// The built command on real servers, and the examples of docs/databases.md.

import { expect, test } from "vitest";
import { follow, terminal } from "../docs/terminal.js";
import { useKafka } from "../kafka/stage.js";
import { codeBlocks } from "../markdown.js";
import { describePostgres } from "../services/postgres.js";
import { describeKafka, uniqueName } from "../services/shared-kafka.js";
import { describeSqlite } from "../services/sqlite.js";
import { order } from "../transport/orders.js";
import { eventually, folderWith, runWeir, spawnWeir, startWeir } from "../weir.js";
import { usePostgres } from "./databases.js";
import { upTo } from "./reading.js";

const PAGE = "docs/databases.md";

describeSqlite("the page", () => {
  test("can be followed", () => follow(PAGE, { env: { DATABASE_URL: "postgres://127.0.0.1:1/unused" } }));
});

describePostgres("PostgreSQL", () => {
  const database = usePostgres();
  const one = async (sql) => (await database.rows(sql))[0].join();

  test("a column that a reloaded contract requires halts the route until it is added", async () => {
    const route = {
      name: "r",
      contract: "e",
      from: { address: "file:in.jsonl", follow: true },
      dlq: "file:dlq.jsonl",
    };
    const routes = [{ ...route, to: { address: "postgres:grown", create: true } }];
    const cwd = folderWith({
      "weir.yaml": { postgres: { url: database.connection.url }, routes },
      "contracts/e/1.0.0.yaml": "fields: { id: integer }",
      "in.jsonl": "",
    });
    const weir = await startWeir([], { cwd });
    await weir.reaches("running");
    cwd.write("contracts/e/2.0.0.yaml", "fields: { id: integer, region: string }");
    await expect.poll(() => weir.metric("weir_reloads_total", { result: "success" })).toBe(1);
    cwd.write("in.jsonl", '{"id":2,"region":"eu"}\n');
    expect((await weir.reaches("halted")).cause).toContain("region");
    await database.run("ALTER TABLE grown ADD region text");
    await expect.poll(() => database.rows("SELECT region FROM grown")).toEqual([["eu"]]);
    expect(cwd.read("dlq.jsonl")).toBe("");
  });

  test("each user has a watermark of its own, and a column's bytes reach the dead letter as they were", async () => {
    const { url } = database.connection;
    const from = { address: "postgres:outbox", column: "body", incremental: { field: "id" } };
    const pipelines = [{ name: "p", from, to: "file:out.jsonl", dlq: "file:dlq.jsonl" }];
    const cwd = folderWith({ "weir.yaml": { postgres: { url: "${URL}" }, pipelines } });
    for (const [user, id, body] of [
      ["acme", 100, "7b7d"],
      ["bolt", 1, "22fc22"],
    ]) {
      await database.run(`CREATE ROLE ${user} LOGIN PASSWORD 'x'; CREATE SCHEMA AUTHORIZATION ${user}
        CREATE TABLE outbox (id integer, body bytea); INSERT INTO ${user}.outbox VALUES (${id}, '\\x${body}')`);
      const URL = url.replace(/\/\/[^@]*@/, `//${user}:x@`);
      expect(await runWeir(["run"], { cwd, env: { URL } })).toMatchObject({ status: 0 });
    }
    expect(cwd.lines("out.jsonl")).toEqual(["{}"]);
    expect(JSON.parse(cwd.read("dlq.jsonl"))).toMatchObject({
      reason: "malformed",
      original_payload: "Ivwi",
    });
  });

  test("a run that is killed, and run again into an upsert sink, ends with exactly the right rows", async () => {
    await database.run(`CREATE TABLE given AS SELECT i AS id, i / 700 AS day, CASE WHEN i % 1000 > 0 THEN md5(i::text) END AS name FROM generate_series(1, 30000) i;
      CREATE TABLE copied (id integer PRIMARY KEY, day integer, name text CHECK (id % 1000 <> 1))`);
    // The sink stops at this row for as long as the transaction is open.
    await database.run("BEGIN; INSERT INTO copied VALUES (15002)");
    const cwd = folderWith({
      "contracts/rows/1.0.0.yaml": {
        name: "rows",
        version: "1.0.0",
        fields: { id: "integer", day: "integer", name: "string" },
      },
      "weir.yaml": {
        postgres: database.connection,
        pipelines: [
          {
            name: "copy",
            contract: "rows",
            from: { address: "postgres:given", incremental: { field: "day" } },
            to: { address: "postgres:copied", mode: "upsert" },
            dlq: "postgres:rejects",
          },
        ],
      },
    });
    const killed = spawnWeir(["run", "copy"], { cwd });
    await eventually(async () =>
      expect(await one("SELECT count(*) FROM pg_locks WHERE NOT granted")).toBe("1"),
    );
    expect((await killed.stop("SIGKILL")).status).toBe("SIGKILL");
    await database.run("ROLLBACK");
    expect(Number(await one("SELECT count(*) FROM copied"))).toSatisfy(
      (count) => count > 13_000 && count < 16_000,
    );

    const { status, stderr } = await runWeir(["run", "copy"], { cwd });
    expect(status, stderr).toBe(0);
    const wanted = "SELECT * FROM given WHERE id % 1000 > 1";
    expect(
      await one(
        `SELECT count(*) FROM ((${wanted} EXCEPT TABLE copied) UNION ALL (TABLE copied EXCEPT ${wanted})) AS wrong`,
      ),
    ).toBe("0");
    const payload = "envelope::json ->> 'original_payload'";
    expect(
      await database.rows(`SELECT reason, count(DISTINCT ${payload}) FROM rejects GROUP BY 1 ORDER BY 1`),
    ).toEqual([
      ["rejected_by_sink", "30"],
      ["violation", "30"],
    ]);
  });

  describeKafka("from Kafka", () => {
    const kafka = useKafka();

    test("the page's route stores a topic through a lost connection, and the API shows what it rejected", async () => {
      const name = uniqueName("orders");
      await kafka.topic({ name, partitions: 3 });
      const blocks = codeBlocks(PAGE);
      const cwd = terminal();
      cwd.write("weir.yaml", `namespace: ${name}\n${blocks[0].code.replace("orders.raw", name)}`);
      const env = { KAFKA_BROKERS: kafka.cluster.bootstrap, DATABASE_URL: database.connection.url };
      const weir = await startWeir([], { cwd, env });
      const produce = (values) =>
        kafka.java.produce(
          name,
          values.map(([key, value]) => ({ key: String(key), value })),
        );
      const idOf = (n) => ({ order_id: `3f0e0c52-6f5b-4c55-9d0e-${String(n).padStart(12, "0")}` });

      await produce(upTo(600).map((n) => [n, order(1, idOf(n))]));
      await eventually(async () => expect(await one("SELECT count(*) FROM orders")).toBe("600"));
      await database.run(`ALTER TABLE orders ADD CONSTRAINT small CHECK (amount < 100);
        SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = 'weir'`);
      await produce([
        [1, order(100, idOf(1))],
        [2, order(-1, idOf(2))],
        [3, null],
        ...upTo(600).flatMap((n) => [2, 3].map((amount) => [n, order(amount, idOf(n))])),
      ]);
      await eventually(async () =>
        expect((await weir.route()).messages).toMatchObject({ valid: 1800, invalid: 3 }),
      );
      expect(await one("SELECT count(*), min(amount), max(amount) FROM orders")).toBe("600,3,3");
      expect((await database.rows(blocks.find(({ lang }) => lang === "sql").code)).sort()).toEqual([
        ["rejected_by_sink", "$", "1"],
        ["tombstone", "$", "1"],
        ["violation", "amount", "1"],
      ]);
      const listed = await (
        await fetch(`${weir.url}/api/v1/routes/orders/dead-letters?reason=rejected_by_sink`)
      ).text();
      expect(listed).toContain('a check fails (constraint \\"small\\", SQLSTATE 23514)');
      expect(listed).not.toContain("buyer@example.com");
      expect((await weir.stop()).status).toBe(0);
      expect(weir.stderr).not.toContain("buyer@example.com");
    });
  });
});

// The usual ETL jobs, from the examples in docs/pipelines.md, on real servers.

import { execFile } from "node:child_process";
import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { promisify } from "node:util";
import pg from "pg";
import { afterAll, beforeAll, beforeEach, expect, test, vi } from "vitest";
import { loadPipeline, pipeline } from "../../src/library/pipeline/index.js";
import { codeBlocks } from "../markdown.js";
import { databaseMissing, startDatabase } from "../services/databases.js";
import { describeService } from "../services/describe-service.js";
import { startPagingApi } from "../services/paging-api.js";
import { describeS3, startS3 } from "../services/s3.js";
import { ROOT } from "../weir.js";
import { projectWith } from "./project.js";

const EXAMPLES = Object.fromEntries(
  codeBlocks("docs/pipelines.md").flatMap(({ info, code }) =>
    info.startsWith("crm/") ? [[info.slice(4), code]] : [],
  ),
);
const CONTRACTS = {
  "contracts/crm-users.yaml": {
    name: "crm-users",
    version: "1.0.0",
    fields: { id: "integer", userName: "string" },
  },
  "contracts/users.yaml": {
    ...{
      name: "users",
      version: "1.0.0",
      fields: { id: "integer", name: "string", processed_at: "date-time" },
    },
    rules: [{ name: "named", sql: "name <> ''" }],
  },
};
const GOOD = [1, 2, 3, 4, 5].map((id) => ({ id, userName: id === 5 ? "O'Neil; --" : `user ${id}` }));
const NAMED = GOOD.map(({ id, userName: name }) => ({ id, name }));
/** The first breaks the contract after the extract, and the second the one before the load. */
const BAD = [
  { id: "six", userName: "user 6" },
  { id: 7, userName: "" },
];

describeService(await databaseMissing("postgres"))("with PostgreSQL", () =>
  describeS3("and S3", () => {
    const name = `etl_${randomUUID().replaceAll("-", "")}`;
    let server, s3, api, admin, client, url;
    const rows = async (query) => (await client.query(query)).rows;
    const users = () => rows("SELECT id::int, name FROM users ORDER BY id");
    const project = () => projectWith(EXAMPLES["weir.yaml"], { ...EXAMPLES, ...CONTRACTS });
    const loaded = ({ path }, which, variables) =>
      loadPipeline(which, { config: join(path, "weir.yaml"), variables });

    beforeAll(async () => {
      [server, s3, api] = await Promise.all([
        startDatabase("postgres"),
        startS3(),
        startPagingApi({ pageSize: 2, token: "secret" }),
      ]);
      admin = await new pg.Client(server.url).connect();
      await admin.query(`CREATE DATABASE ${name}`);
      url = Object.assign(new URL(server.url), { pathname: name }).href;
      client = await new pg.Client(url).connect();
      const { endpoint, region, access_key_id, secret_access_key } = s3.connection;
      const env = {
        ...{
          DATABASE_URL: url,
          CRM_URL: api.url,
          CRM_TOKEN: "secret",
          S3_ENDPOINT: endpoint,
          BUCKET: s3.bucket,
        },
        ...{ AWS_REGION: region, AWS_ACCESS_KEY_ID: access_key_id, AWS_SECRET_ACCESS_KEY: secret_access_key },
      };
      for (const [variable, value] of Object.entries(env)) vi.stubEnv(variable, value);
    });
    beforeEach(async () => {
      api.records = GOOD;
      await client.query("DROP SCHEMA public CASCADE; CREATE SCHEMA public");
    });
    afterAll(async () => {
      vi.unstubAllEnvs();
      await client?.end();
      await admin?.query(`DROP DATABASE ${name} WITH (FORCE)`).finally(() => admin.end());
      await Promise.all([server?.stop(), s3?.stop(), api?.stop()]);
    });

    test("in code: an API, a rename and the time, into a table; and the program ends by itself", async () => {
      await client.query("CREATE TABLE users (id int PRIMARY KEY, name text, processed_at timestamptz)");
      const startedAt = new Date();
      const program = ["--input-type=module", "--eval", EXAMPLES["users.mjs"]];
      expect(await promisify(execFile)(process.execPath, program, { cwd: ROOT })).toEqual({
        stdout: "succeeded\n",
        stderr: "",
      });
      expect(await users()).toEqual(NAMED);
      for (const { processed_at } of await rows("SELECT processed_at FROM users")) {
        expect([processed_at >= startedAt, processed_at <= new Date()]).toEqual([true, true]);
      }
    });

    test("a folder, a single file and explicit files, with a contract after the extract and one before the load", async () => {
      api.records = [...GOOD, ...BAD];
      const crm = project();
      const { status, summaries } = await crm.summarize();
      expect(summaries).toMatchObject([
        { pipeline: "users", status: "succeeded", counts: { read: 7, delivered: 5, rejected: 2 } },
        { pipeline: "export", status: "succeeded", counts: { delivered: 5 } },
        { pipeline: "backup", status: "halted" },
      ]);
      expect([status, await users()]).toEqual([1, NAMED]);
      expect(await rows("SELECT contract FROM dead_letters ORDER BY 1")).toEqual([
        { contract: "crm-users" },
        { contract: "users" },
      ]);

      expect((await crm.run("export", "--param", "least=4")).status).toBe(0);
      expect(`${await s3.get("users/from-4.csv")}`).toBe(`id,name\n4,user 4\n5,"O'Neil; --"\n`);
      const injected = await crm.summarize("export", "--param", "least=0 OR true");
      expect([injected.status, await s3.keys("users/")]).toEqual([
        2,
        ["users/from-0.csv", "users/from-4.csv"],
      ]);
    });

    test("variables that are given come before the environment, and a default stands in for an empty one", async () => {
      const crm = project();
      await expect((await loaded(crm, "backup", { CRM_TOKEN: "wrong" })).run()).rejects.toThrow("401");
      await expect((await loaded(crm, "backup", { CRM_TOKEN: undefined })).run()).rejects.toThrow(
        /extract\.yaml:3:\d+ {2}CRM_TOKEN is not set/,
      );
      await (await loaded(crm, "users")).run();
      const { result } = await (await loaded(crm, "export", { BUCKET: "" }))
        .run({ dryRun: true })
        .catch((error) => error);
      expect(result.to).toBe("s3://exports/users/from-0.csv");
    });

    test("the three ways with a bad record", async () => {
      api.records = [...GOOD.slice(0, 2), ...BAD, ...GOOD.slice(2)];
      const job = await loaded(project(), "users");
      await expect(job.run({ onViolation: "halt" })).rejects.toThrow(
        /^users: halted at .*: violation: type at id$/,
      );
      expect(await users()).toEqual(NAMED.slice(0, 2));

      expect(await job.run()).toMatchObject({
        status: "succeeded",
        counts: { rejected: 2 },
        deadLetters: [],
      });
      expect(await users()).toEqual(NAMED);

      const { deadLetters } = await job.run({ onViolation: "collect" });
      expect(deadLetters.map(({ original_payload }) => JSON.parse(original_payload))).toEqual(BAD);
      expect(await users()).toEqual(NAMED);
    });

    test("files, both databases and S3 are each a source and a target", async () => {
      const crm = project();
      await (await loaded(crm, "backup")).run();
      const settings = {
        folder: crm.path,
        postgres: { url },
        sqlite: { path: "data.db" },
        s3: s3.connection,
      };
      const hops = [
        ["file:users.parquet"],
        [`s3://${s3.bucket}/hop/users.jsonl`],
        ["postgres:copy", { create: true }],
        [`s3://${s3.bucket}/hop/users.parquet`],
        ["sqlite:copy", { create: true }],
        ["file:users.csv"],
      ];
      for (const [index, to] of hops.slice(1).entries())
        await pipeline("hop", settings)
          .from(hops[index][0])
          .check("crm-users")
          .to(...to)
          .run();
      const records = [];
      await pipeline("last", settings)
        .from("file:*.csv")
        .check("crm-users")
        .to((batch) => records.push(...batch))
        .run();
      expect(records).toEqual(GOOD);
    });
  }),
);

// Both databases behind one face, each with a client of its own that shares no code with the transport.

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import pg from "pg";
import { afterAll, beforeAll } from "vitest";
import { postgresTransport, sqliteTransport } from "../../src/transport/sql/index.js";
import { makeCertificates } from "../services/certificates.js";
import { freePorts } from "../services/free-port.js";
import { startPostgres } from "../services/postgres.js";
import { message, openPort, take, textsOf, write } from "../transport/stand-in-route.js";

export const quoted = (name) => `"${name.replaceAll('"', '""')}"`;

/** Call it inside a `describe`. `rows` gives arrays of what the database prints. */
export function usePostgres() {
  let server;
  let folder;
  const database = withPorts({ scheme: "postgres", transport: postgresTransport });
  beforeAll(async () => {
    const [port] = await freePorts(1);
    folder = mkdtempSync(join(tmpdir(), "weir-certificates-"));
    const certificates = makeCertificates(folder);
    server = await startPostgres({ port, certificates });
    const url = `postgres://weir@127.0.0.1:${port}/postgres`;
    const client = new pg.Client({ connectionString: url, types: { getTypeParser: () => (text) => text } });
    await client.on("error", () => {}).connect();
    Object.assign(database, {
      port,
      certificates,
      connection: { url },
      run: (sql, values) => client.query(sql, values),
      rows: async (text) => (await client.query({ text, rowMode: "array" })).rows,
    });
  });
  afterAll(async () => {
    await server?.stop();
    rmSync(folder, { recursive: true, force: true });
  });
  return database;
}

/** As `usePostgres`. */
export function useSqlite() {
  let folder;
  const database = withPorts({ scheme: "sqlite", transport: sqliteTransport });
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "weir-sqlite-"));
    const path = join(folder, "data.db");
    const client = new (await import("better-sqlite3")).default(path);
    client.pragma("synchronous = OFF");
    Object.assign(database, {
      client,
      connection: { path },
      run: async (sql, values) =>
        values ? client.prepare(sql.replace(/\$\d+/g, "?")).run(values) : client.exec(sql),
      rows: async (sql) =>
        client
          .prepare(sql)
          .raw()
          .safeIntegers()
          .all()
          .map((row) => row.map((cell) => cell?.toString() ?? null)),
    });
  });
  afterAll(() => {
    database.client?.close();
    rmSync(folder, { recursive: true, force: true });
  });
  return database;
}

function withPorts(database) {
  let tables = 0;
  const open = (role, target, options, { connection, ...context } = {}) => {
    const place = {
      target,
      sourceOptions: options,
      sinkOptions: options,
      connection: { ...database.connection, ...connection },
    };
    return openPort(database.transport, role, place, context);
  };
  return Object.assign(database, {
    /** Makes a table, and runs `more` with its name for each `$T`. */
    async table(columns, more = "") {
      const name = `t${++tables}`;
      await database.run(`CREATE TABLE $T (${columns}); ${more}`.replaceAll("$T", name));
      return name;
    },
    source: (...rest) => open("from", ...rest),
    sink: (...rest) => open("to", ...rest),
    letters: (...rest) => open("dlq", ...rest),
    /** One whole run of a source, as texts. */
    async read(...rest) {
      const source = await database.source(...rest);
      const texts = textsOf(await take(source));
      await source.close();
      return texts;
    },
    /** One write of objects or texts by a new sink. Gives "confirmed" or the cause, for each. */
    async store(target, values, ...rest) {
      const sink = await database.sink(target, ...rest);
      const answers = await put(sink, values);
      await sink.close();
      return answers;
    },
  });
}

export async function put(sink, values, options) {
  const textOf = (value) => (typeof value === "string" || value === null ? value : JSON.stringify(value));
  const answers = await write(
    sink,
    values.map((value) => message(textOf(value))),
    options,
  );
  return answers.map((answer) => answer.cause ?? answer);
}

export function fakeWatermark(mark) {
  const watermark = {
    mark,
    read: async () => watermark.mark,
    async advance(next) {
      watermark.mark = next;
    },
  };
  return watermark;
}

import type { Endpoint, RouteFacts, Transport, TransportContext } from "../transport.js";
import type { Dialect } from "./dialect.js";
import { LEDGER_SUFFIX } from "./letter-table.js";
import { type SqlSinkOptions, type SqlSourceOptions, sinkOptions, sourceOptions } from "./options.js";
import { postgres } from "./postgres/dialect.js";
import { identityOf } from "./source/identity.js";
import { parseQuery } from "./source/parameters.js";
import { sqlite } from "./sqlite/dialect.js";
import { badTableName, isSameTable, tableNameOf } from "./table-name.js";

function transportFor<Connection>(
  dialect: Dialect<Connection>,
): Transport<SqlSourceOptions, SqlSinkOptions, Connection> {
  const { scheme } = dialect;
  const connect = (
    { connection, address }: Endpoint<unknown, Connection>,
    { folder }: TransportContext,
    writes = false,
  ) => dialect.connect(connection, { address, folder, writes });
  const queryOf = ({ query = "" }: SqlSourceOptions) => parseQuery(query, dialect);
  const loadSource = () => import("./source/source.js");
  const loadDiagnosis = () => import("./diagnose.js");

  return {
    scheme,
    form: `${scheme}:TABLE`,
    connection: { section: scheme, options: dialect.connection },
    // A URL here is a mistake, and may hold a password.
    printable: (target) => `${scheme}:${target.startsWith("//") ? "//…" : target}`,
    source: {
      options: sourceOptions,
      valuesOnly: true,
      extent: ({ options }) => (options.incremental ? "incremental" : "whole"),
      identity: (endpoint, params) => identityOf(dialect, endpoint, params),
      refusal: ({ target, options }) => badTableName(target, dialect) ?? queryOf(options).fault,
      create: async (endpoint, context) =>
        new (await loadSource()).SqlSource(await connect(endpoint, context), dialect, endpoint, context),
      look: async (endpoint, context, span) =>
        new (await loadSource()).SqlSource(
          await connect(endpoint, context),
          dialect,
          endpoint,
          context,
          span,
        ),
      diagnose: async (endpoint, context) =>
        (await loadDiagnosis()).diagnoseSource(await connect(endpoint, context), dialect, endpoint, context),
    },
    sink: {
      options: sinkOptions,
      valuesOnly: true,
      refusal: ({ target, options }, facts) =>
        badTableName(target, dialect, facts.role === "dlq" ? LEDGER_SUFFIX.length : 0) ??
        contradiction(options, facts),
      create: async (endpoint, context) =>
        new (await import("./sink/sink.js")).SqlSink(
          await connect(endpoint, context, true),
          dialect,
          endpoint,
          context,
        ),
      diagnose: async (endpoint, context) =>
        (await loadDiagnosis()).diagnoseSink(
          await connect(endpoint, context, true),
          dialect,
          endpoint,
          context,
        ),
    },
    // A query's address is only a label. It reads one snapshot, so it may well ask what its own sink holds.
    feeds: (sink, source, folder) =>
      source.options.query === undefined &&
      dialect.placeOf(sink.connection, folder) === dialect.placeOf(source.connection, folder) &&
      isSameTable(tableNameOf(sink.target, dialect), tableNameOf(source.target, dialect), dialect),
  };
}

function contradiction(options: SqlSinkOptions, { role }: RouteFacts): string | undefined {
  const { mode, key, column, extra_fields, round, create } = options;
  if (
    role === "dlq" &&
    (mode === "upsert" || key || column !== undefined || extra_fields === "ignore" || round)
  )
    return "a table of dead letters has its own columns, and no option but create";
  if (key && mode === "insert" && !create) return "key needs mode: upsert, or create: true";
  if (key && new Set(key).size < key.length) return "key names a column twice";
  return undefined;
}

export const postgresTransport = transportFor(postgres);
export const sqliteTransport = transportFor(sqlite);

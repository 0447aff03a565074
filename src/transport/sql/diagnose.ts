import { messageOf } from "../../errors/weir-error.js";
import type { Diagnosis, Endpoint, TransportContext } from "../transport.js";
import type { Database } from "./database.js";
import type { Dialect } from "./dialect.js";
import type { SqlSinkOptions, SqlSourceOptions } from "./options.js";
import { SqlSink } from "./sink/sink.js";
import { selectionOf } from "./source/selection.js";

/** The query is planned, and not run. */
export function diagnoseSource(
  database: Database,
  dialect: Dialect,
  endpoint: Endpoint<SqlSourceOptions>,
  context: TransportContext,
): Promise<Diagnosis[]> {
  return diagnose(database, async () => {
    await (await database.read(await selectionOf(database, dialect, endpoint, context))).close();
    return [{ status: "ok", message: `can read ${endpoint.address}` }];
  });
}

export function diagnoseSink(
  database: Database,
  dialect: Dialect,
  endpoint: Endpoint<SqlSinkOptions>,
  context: TransportContext,
): Promise<Diagnosis[]> {
  const { address, options } = endpoint;
  return diagnose(database, async () => {
    const sink = new SqlSink(database, dialect, endpoint, context);
    if (await sink.isToBeMade()) {
      if (context.outputContracts) sink.definition();
      return [{ status: "ok", message: `${address} is missing, and will be made` }];
    }
    const warnings = await sink.check();
    return [
      { status: "ok", message: `can ${options.mode} into ${address}` },
      ...warnings.map((message): Diagnosis => ({ status: "warning", message })),
    ];
  });
}

async function diagnose(database: Database, check: () => Promise<Diagnosis[]>): Promise<Diagnosis[]> {
  try {
    return await check();
  } catch (error) {
    return [{ status: "failed", message: messageOf(error) }];
  } finally {
    await database.close();
  }
}

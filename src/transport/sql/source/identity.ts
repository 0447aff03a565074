import type { Endpoint } from "../../transport.js";
import type { Dialect } from "../dialect.js";
import type { SqlSourceOptions } from "../options.js";
import { parseQuery } from "./parameters.js";

/** What, beside the address, decides which rows a source reads. It tells watermarks apart, and the rows' ids. */
export const identityOf = (
  dialect: Dialect,
  { options, connection }: Endpoint<SqlSourceOptions>,
  params: Readonly<Record<string, string>> = {},
) => ({
  database: dialect.placeOf(connection, "/"),
  user: dialect.userOf?.(connection) ?? null,
  query: options.query ?? null,
  values: parseQuery(options.query ?? "", dialect).names.map((name) => params[name] ?? null),
  field: options.incremental?.field ?? null,
  start: options.incremental?.start ?? null,
});

import { WeirError } from "../../../errors/weir-error.js";
import type { Endpoint, Span, TransportContext } from "../../transport.js";
import type { Database, Selection } from "../database.js";
import type { Dialect } from "../dialect.js";
import { ENVELOPE, holdsLetters, ORDER } from "../letter-table.js";
import { noSuchTable } from "../no-such-table.js";
import type { SqlSourceOptions } from "../options.js";
import { identifier, tableNameOf, tableSql } from "../table-name.js";
import { parseQuery, valuesFor } from "./parameters.js";

/** What an endpoint reads. With a span it is only looked at, and knows no watermark. */
export async function selectionOf(
  database: Database,
  dialect: Dialect,
  { target, address, options }: Endpoint<SqlSourceOptions>,
  { params = {}, contracts = [] }: Pick<TransportContext, "params" | "contracts">,
  span?: Span,
): Promise<Selection> {
  if (span?.since !== undefined)
    throw new WeirError("invalid_config", `the rows of ${address} have no time to start at. Use a query.`);
  const { query, column, incremental, timeout } = options;
  const reading = (sql: string, values: readonly string[], order: readonly string[]): Selection => ({
    sql,
    values,
    column,
    range: span ? undefined : incremental,
    last:
      span?.last === undefined
        ? undefined
        : { count: span.last, by: incremental ? [incremental.field] : order },
    shapes: contracts.map(({ shape }) => shape),
    timeoutMs: timeout,
  });
  if (query !== undefined) {
    const parsed = parseQuery(query, dialect);
    return reading(parsed.sql, valuesFor(parsed, params, address), []);
  }
  const name = tableNameOf(target, dialect);
  const table = await database.describe(name);
  if (table === undefined) throw noSuchTable(address, name, dialect);
  const all = `SELECT * FROM ${tableSql(name)}`;
  if (!span || !holdsLetters(table)) return reading(all, [], table.primaryKey);
  return { ...reading(`${all} ORDER BY ${identifier(ORDER)}`, [], [ORDER]), column: ENVELOPE };
}

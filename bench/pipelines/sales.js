// The benchmark's data, and the pipelines that carry it from one system to the next.

export const CONTRACT = `name: sales
version: 1.0.0
fields: { id: integer, customer: string, amount: number, paid: boolean, sold_at: date-time, note: string? }
rules: [{ name: not_negative, sql: amount >= 0 }]
`;

/** One row in a thousand breaks the contract. */
export const validOf = (rows) => rows - rows / 1000;

/** Seven rows share each time, so a watermark falls among equal values. */
export const tableOf = (rows) => `
  CREATE TABLE sales_${rows} AS SELECT
    n::bigint AS id, 'Zoë O''Brien ' || n AS customer,
    ((n % 5000 + 1.25) * CASE WHEN n % 1000 = 0 THEN -1 ELSE 1 END)::numeric(10, 2) AS amount, n % 2 = 0 AS paid,
    timestamptz '2026-01-05 10:00Z' + n / 7 * interval '1001 microseconds' AS sold_at,
    CASE WHEN n % 5 > 0 THEN 'rang twice; left at the "back" door' END AS note
  FROM generate_series(1, ${rows}) n;
  CREATE INDEX ON sales_${rows} (sold_at);
  ANALYZE sales_${rows}`;

export const EMPTY_TARGETS = `
  DROP TABLE IF EXISTS copied, rejected;
  CREATE TABLE copied (id bigint PRIMARY KEY, buyer text, amount numeric(10, 2), paid boolean,
                       sold_at timestamptz, note text, channel text)`;

/** The rows that `copied` lacks or should not have, and the same for the dead letters. */
export function wrongRowsOf(rows) {
  const right = `SELECT id, customer, amount, paid, sold_at, note, 'shop' FROM sales_${rows} WHERE amount >= 0`;
  const bad = `SELECT id FROM sales_${rows} WHERE amount < 0`;
  const rejected =
    "SELECT DISTINCT ((envelope::json ->> 'original_payload')::json ->> 'id')::bigint FROM rejected";
  const between = (a, b) =>
    `(SELECT count(*) FROM ((${a} EXCEPT ALL ${b}) UNION ALL (${b} EXCEPT ALL ${a})) d)`;
  return `SELECT ${between(right, "TABLE copied")} + ${between(bad, rejected)} AS count`;
}

export const servedOf = (rows) => ({
  length: rows,
  at: (index) => ({
    ...{ id: index + 1, customer: `Zoë O'Brien ${index}`, paid: index % 2 === 0, note: null },
    ...{ amount: index % 1000 === 0 ? -1 : (index % 5000) + 1.25, sold_at: "2026-01-05T10:00:00Z" },
  }),
});

export const upsertOf = (from) => ({
  from,
  transforms: [{ rename: { customer: "buyer" } }, { add: { channel: "shop" } }],
  to: { address: "postgres:copied", mode: "upsert" },
  dlq: "postgres:rejected",
});

/** In order: one that says `reads: "valid"` reads what another wrote. */
export function pipelinesOf(rows, { bucket, apiUrl }) {
  const [table, parquet, dlq] = [
    `postgres:sales_${rows}`,
    `s3://${bucket}/${rows}.parquet`,
    "file:dlq.jsonl",
  ];
  const api = { address: `${apiUrl}/cursor`, records: "data", paging: { by: "cursor", next: "next_cursor" } };
  return {
    "PostgreSQL, two transforms, PostgreSQL upsert": upsertOf(table),
    "PostgreSQL, Parquet on S3": { from: table, to: parquet, dlq },
    "Parquet on S3, SQLite": {
      from: parquet,
      to: { address: `sqlite:sales_${rows}`, create: true },
      dlq,
      reads: "valid",
    },
    "SQLite, CSV file": { from: `sqlite:sales_${rows}`, to: `file:${rows}.csv`, dlq, reads: "valid" },
    "HTTP by cursor, JSON Lines on S3": { from: api, to: `s3://${bucket}/${rows}.jsonl`, dlq },
  };
}

// The baseline: what a team would write to copy the table with pg. It checks nothing and keeps no dead letters.

import pg from "pg";

const [url, table] = process.argv.slice(2);
const [reader, writer] = [new pg.Client(url), new pg.Client(url)];
await Promise.all([reader.connect(), writer.connect()]);
await reader.query(`BEGIN; DECLARE sales CURSOR FOR SELECT * FROM ${reader.escapeIdentifier(table)}`);
for (;;) {
  const { rows } = await reader.query("FETCH 2000 FROM sales");
  if (rows.length === 0) break;
  const renamed = rows.map(({ customer, ...row }) => ({ ...row, buyer: customer, channel: "shop" }));
  await writer.query(
    `INSERT INTO copied SELECT * FROM json_populate_recordset(NULL::copied, $1)
     ON CONFLICT (id) DO UPDATE SET (buyer, amount, paid, sold_at, note, channel) =
       (excluded.buyer, excluded.amount, excluded.paid, excluded.sold_at, excluded.note, excluded.channel)`,
    [JSON.stringify(renamed)],
  );
}
await Promise.all([reader.end(), writer.end()]);

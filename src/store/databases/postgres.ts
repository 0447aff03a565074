import pg from "pg";
import { WeirError } from "../../errors/weir-error.js";
import { errorCodeOf } from "../../transport/sql/postgres/failure.js";
import { ANSWER_MS, type Database, type Row, type Write } from "../database.js";

/** Two of these at once would collide in PostgreSQL's catalog, but for the lock. */
const TABLE = `SELECT pg_advisory_xact_lock(hashtext('weir_records'));
CREATE TABLE IF NOT EXISTS weir_records (
  kind text COLLATE "C", key text COLLATE "C", stamp text NOT NULL, value text NOT NULL, PRIMARY KEY (kind, key)
)`;
const SELECT = "SELECT key, stamp, value FROM weir_records WHERE kind = $1";
/** A client that vanishes must not keep its locks until TCP gives up. */
const BEGIN = `BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = ${ANSWER_MS}`;
const WRITES = "json_to_recordset($1) AS w (kind text, key text, expected text, value text)";
const MATCHES = "r.kind = w.kind AND r.key = w.key AND r.stamp = w.expected";
const LOCK = `SELECT 1 FROM weir_records r JOIN ${WRITES} ON ${MATCHES} ORDER BY r.kind, r.key FOR`;

/** In order. Each statement must touch a row for each of its writes. Those with $2 take the stamp. */
const STEPS: readonly [takes: (write: Write) => boolean, statement: string][] = [
  [({ value }) => value === undefined, `${LOCK} SHARE OF r`],
  [({ expected, value }) => expected !== null && value !== undefined, `${LOCK} UPDATE OF r`],
  [({ value }) => value === null, `DELETE FROM weir_records r USING ${WRITES} WHERE ${MATCHES}`],
  [
    ({ expected, value }) => expected !== null && typeof value === "string",
    `UPDATE weir_records r SET stamp = $2, value = w.value FROM ${WRITES} WHERE ${MATCHES}`,
  ],
  [
    ({ expected }) => expected === null,
    `INSERT INTO weir_records SELECT kind, key, $2, value FROM ${WRITES} ORDER BY kind, key ON CONFLICT DO NOTHING`,
  ],
];

const NO_TABLE = "42P01";
const DEADLOCK = "40P01";

export async function open(connectionString: string): Promise<Database> {
  if (!URL.canParse(connectionString.replace("@/", "@host/")))
    throw new WeirError("invalid_config", "its address is not a valid URL. Percent-encode the password");
  const pool = new pg.Pool({
    connectionString,
    fallback_application_name: "weir",
    max: 4,
    connectionTimeoutMillis: ANSWER_MS,
    query_timeout: ANSWER_MS,
    allowExitOnIdle: true,
  });
  // Unheard, a connection that breaks would end the process. The query that meets it fails instead.
  pool.on("error", () => {}).on("connect", (client) => client.on("error", () => {}));
  const select = (text: string, values: unknown[]): Promise<Row[]> =>
    pool.query<Row>(text, values).then(({ rows }) => rows, unless(NO_TABLE, []));

  async function commit(stamp: string, writes: readonly Write[]): Promise<boolean> {
    const statements = statementsOf(stamp, writes);
    const client = await pool.connect();
    try {
      await client.query(BEGIN);
      const made = await runAll(client, statements);
      await client.query(made ? "COMMIT" : "ROLLBACK");
      client.release();
      return made;
    } catch (error) {
      client.release(true);
      throw error;
    }
  }

  return {
    prepare: () => pool.query(TABLE).then(() => {}, fail),
    read: (kind, keys) => select(`${SELECT} AND key = ANY ($2)`, [kind, keys]),
    scan: (kind, { from, below, descending, limit }) =>
      select(`${SELECT} AND key >= $2 AND key < $3 ORDER BY key ${descending ? "DESC" : "ASC"} LIMIT $4`, [
        kind,
        from,
        below,
        limit,
      ]),
    commit: (stamp, writes) => commit(stamp, writes).catch(unless(DEADLOCK, false)),
    close: () => pool.end(),
  };
}

interface Statement extends pg.QueryConfig {
  readonly rowCount: number;
}

/** As JSON, since the driver takes seconds to write a large text into an array. */
function statementsOf(stamp: string, writes: readonly Write[]): Statement[] {
  return STEPS.flatMap(([takes, text]) => {
    const taken = writes.filter(takes);
    const values = text.includes("$2")
      ? [JSON.stringify(taken), stamp]
      : [JSON.stringify(taken, ["kind", "key", "expected"])];
    return taken.length === 0 ? [] : { text, values, rowCount: taken.length };
  });
}

async function runAll(client: pg.PoolClient, statements: readonly Statement[]): Promise<boolean> {
  for (const { text, values, rowCount } of statements) {
    if ((await client.query(text, values)).rowCount !== rowCount) return false;
  }
  return true;
}

function fail(error: pg.DatabaseError): never {
  const code = errorCodeOf(error);
  throw code && code !== "unavailable" ? new WeirError(code, error.message) : error;
}

const unless =
  <T>(code: string, result: T) =>
  (error: pg.DatabaseError): T =>
    error.code === code ? result : fail(error);

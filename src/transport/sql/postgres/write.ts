import type pg from "pg";
import { Backoff } from "../../backoff.js";
import type { Refusal, Row, Target } from "../database.js";
import { tableSql } from "../table-name.js";
import { isRowFault, MAYBE_BAD_TEXT, stateOf } from "./failure.js";
import { insertSql, rowJson } from "./insert.js";
import { KEY_TWICE, runSteps, siftSteps } from "./script.js";
import { stepsFor } from "./steps.js";

/** One bad row has this many written one by one. */
const SIFTED_TOGETHER = 32;
/** A serialization failure and a deadlock, after which the same transaction may pass. */
const COLLISIONS = ["40001", "40P01"];
const MOST_COLLISIONS = 5;

/** The server gives up when Weir does, so that a client that has vanished keeps no lock. */
export const beginSql = (timeoutMs: number): string => `BEGIN;
SET LOCAL statement_timeout = ${timeoutMs};
SET LOCAL idle_in_transaction_session_timeout = ${timeoutMs};
SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') = 'off'`;

export const TAKE_TURN = "SELECT pg_advisory_xact_lock(hashtext('weir ' || $1))";

/** Commits the rows that the database takes, and gives the others. */
export async function writeRows(
  client: pg.Client,
  target: Target,
  rows: readonly Row[],
  timeoutMs: number,
): Promise<ReadonlyMap<Row, Refusal>> {
  const backoff = new Backoff();
  let sifts = false;
  for (let collisions = 0; ; ) {
    await client.query(beginSql(timeoutMs));
    try {
      if (target.takesTurns) await client.query(TAKE_TURN, [tableSql(target.table.name.slice(-1))]);
      const refusals = sifts
        ? await siftSteps(client, target, stepsFor(target, rows, false, SIFTED_TOGETHER))
        : await writeAll(client, target, rows);
      await client.query("COMMIT");
      return refusals;
    } catch (error) {
      const state = stateOf(error) ?? "";
      const collided = COLLISIONS.includes(state) && ++collisions < MOST_COLLISIONS;
      const isWorthSifting = isRowFault(error) || state === KEY_TWICE || MAYBE_BAD_TEXT.includes(state);
      if (!collided && (sifts || !isWorthSifting)) throw error;
      await client.query("ROLLBACK");
      if (collided) await backoff.wait();
      else sifts = true;
    }
  }
}

async function writeAll(client: pg.Client, target: Target, rows: readonly Row[]): Promise<Map<Row, Refusal>> {
  const steps = stepsFor(target, rows, true);
  const [only, second] = steps;
  if (only === undefined || second) await runSteps(client, target, steps);
  else
    await client.query(insertSql(target, only.places), [
      `[${rows.map((row) => rowJson(row, only.places)).join()}]`,
    ]);
  return new Map();
}

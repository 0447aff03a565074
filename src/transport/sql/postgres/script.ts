// Runs many steps in one round trip, and finds the bad rows among them on the server. The block's text is fixed:
// statements and rows reach it as settings of the transaction.

import type pg from "pg";
import type { Refusal, Row, Target } from "../database.js";
import { type Fault, MAYBE_BAD_TEXT, ROW_FAULT, refusalOf } from "./failure.js";
import { insertSql, probesFor, rowJson } from "./insert.js";
import type { Step } from "./steps.js";

/** Two rows of one statement have the same key, in different spellings. */
export const KEY_TWICE = "21000";

const GIVE = "SELECT set_config('weir.shapes', $1, true), set_config('weir.steps', $2, true)";
const STEPS = "json_to_recordset(current_setting('weir.steps')::json) AS (shape int, first int, rows text[])";
const ALL_ROWS = "'[' || array_to_string(step.rows, ',') || ']'";
const ONE_ROW = "'[' || step.rows[place] || ']'";
const BAD_TEXT = MAYBE_BAD_TEXT.join("|");
const SUSPECT = `${ROW_FAULT}|${BAD_TEXT}`;
const DECLARE = `DECLARE
  shapes jsonb := current_setting('weir.shapes');
  step record;`;

const RUN = `DO $$ ${DECLARE}
BEGIN
  FOR step IN SELECT * FROM ${STEPS} LOOP
    EXECUTE shapes -> step.shape ->> 'sql' USING ${ALL_ROWS};
  END LOOP;
END $$`;

/**
 * What fails with no row, as a statement's trigger or a server out of transaction ids does, is no row's fault. An
 * upsert's values are checked before their row is found, so a part of a row gets a second try as an update.
 */
const SIFT = `SET CONSTRAINTS ALL IMMEDIATE;
DO $$ ${DECLARE}
  probe record;
  failed_column text;
  failed_constraint text;
  faults json[] := '{}';
BEGIN
  PERFORM txid_current();
  EXECUTE shapes -> 0 ->> 'sql' USING '[]'::text;
  FOR step IN SELECT * FROM ${STEPS} LOOP
    IF cardinality(step.rows) > 1 THEN
      BEGIN
        EXECUTE shapes -> step.shape ->> 'sql' USING ${ALL_ROWS};
        CONTINUE;
      EXCEPTION WHEN OTHERS OR assert_failure THEN
        IF SQLSTATE !~ '${SUSPECT}|${KEY_TWICE}' THEN RAISE; END IF;
      END;
    END IF;
    FOR place IN 1 .. cardinality(step.rows) LOOP
      BEGIN
        BEGIN
          EXECUTE shapes -> step.shape ->> 'sql' USING ${ONE_ROW};
        EXCEPTION WHEN not_null_violation OR check_violation THEN
          IF shapes -> step.shape -> 'looking' IS NULL THEN RAISE; END IF;
          EXECUTE shapes -> step.shape ->> 'looking' USING ${ONE_ROW};
        END;
      EXCEPTION WHEN OTHERS OR assert_failure THEN
        IF SQLSTATE !~ '${SUSPECT}' THEN RAISE; END IF;
        GET STACKED DIAGNOSTICS failed_column = COLUMN_NAME, failed_constraint = CONSTRAINT_NAME;
        IF SQLSTATE ~ '^22|${BAD_TEXT}' THEN
          BEGIN
            FOR probe IN SELECT * FROM jsonb_to_recordset(shapes -> step.shape -> 'probes') AS (name text, sql text) LOOP
              failed_column := probe.name;
              EXECUTE probe.sql USING step.rows[place];
            END LOOP;
            failed_column := NULL;
          EXCEPTION WHEN OTHERS THEN NULL;
          END;
          IF SQLSTATE ~ '${BAD_TEXT}' AND failed_column IS NULL THEN RAISE; END IF;
        END IF;
        faults := faults || json_build_object('at', step.first + place - 1, 'code', SQLSTATE,
          'column', failed_column, 'constraint', failed_constraint);
      END;
    END LOOP;
  END LOOP;
  PERFORM set_config('weir.faults', to_json(faults)::text, true);
END $$`;

export async function runSteps(client: pg.Client, target: Target, steps: readonly Step[]): Promise<void> {
  await give(client, target, steps);
  await client.query(RUN);
}

/** Writes the rows that the database takes, and gives the others. */
export async function siftSteps(
  client: pg.Client,
  target: Target,
  steps: readonly Step[],
): Promise<Map<Row, Refusal>> {
  await give(client, target, steps);
  await client.query(SIFT);
  const {
    rows: [answer],
  } = await client.query<{ faults: string }>("SELECT current_setting('weir.faults') AS faults");
  const rows = steps.flatMap((step) => step.rows);
  const faults: (Fault & { at: number })[] = JSON.parse(answer?.faults ?? "");
  return new Map(faults.map((fault) => [rows[fault.at] as Row, refusalOf(fault)]));
}

async function give(client: pg.Client, target: Target, steps: readonly Step[]): Promise<void> {
  const numbers = new Map([...new Set(steps.map(({ places }) => places))].map((places, at) => [places, at]));
  const shapes = [...numbers.keys()].map((places) => {
    const [sql, looking] = [insertSql(target, places), insertSql(target, places, true)];
    return { sql, looking: looking === sql ? undefined : looking, probes: probesFor(target, places) };
  });
  let count = 0;
  const given = steps.map(({ places, rows }) => {
    const first = count;
    count += rows.length;
    return { shape: numbers.get(places), first, rows: rows.map((row) => asAscii(rowJson(row, places))) };
  });
  await client.query(GIVE, [JSON.stringify(shapes), JSON.stringify(given)]);
}

/** A character that the database's encoding lacks then fails its own row, and not the whole parameter. */
const asAscii = (json: string): string =>
  json.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);

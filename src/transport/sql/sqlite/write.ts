import type Sqlite from "better-sqlite3";
import type { Answers, Refusal, Row, Target } from "../database.js";
import { refusalOf } from "./failure.js";
import { rowWriter } from "./row-writer.js";

/** A row's fault that took the whole transaction with it. At the commit there is no telling which row's. */
interface Collapse {
  readonly at: number | undefined;
  readonly refusal: Refusal;
}

/** Runs a transaction without a pause, and again if the file was locked. */
export type Turn = <Result>(transaction: () => Result) => Promise<Result>;

/** One transaction, unless a trigger rolls it back or a deferred foreign key fails. */
export async function writeRows(
  sqlite: Sqlite.Database,
  target: Target,
  rows: readonly Row[],
  answers: Answers,
  turn: Turn,
): Promise<void> {
  const write = rowWriter(sqlite, target);
  const parts = [rows];
  for (let next = parts.pop(); next !== undefined; next = parts.pop()) {
    const part = next;
    if (part.length === 0) continue;
    const result = await turn(() => transact(sqlite, part, write));
    if (result instanceof Map) {
      for (const row of part) {
        const refusal = result.get(row);
        if (refusal) answers.refused(row, refusal);
        else answers.stored(row);
      }
    } else if (part.length === 1) answers.refused(part[0] as Row, result.refusal);
    else {
      const cut = result.at === undefined ? part.length >> 1 : Math.max(1, result.at);
      parts.push(part.slice(cut), part.slice(0, cut));
    }
  }
}

function transact(
  sqlite: Sqlite.Database,
  rows: readonly Row[],
  write: (row: Row) => void,
): Map<Row, Refusal> | Collapse {
  // A constraint's FAIL keeps what the statement had done, and a savepoint undoes that.
  const [mark, undo, release] = ["SAVEPOINT", "ROLLBACK TO", "RELEASE"].map((verb) =>
    sqlite.prepare(`${verb} weir`),
  );
  const refusals = new Map<Row, Refusal>();
  let at: number | undefined;
  sqlite.exec("BEGIN IMMEDIATE");
  try {
    for (at = 0; at < rows.length; at++) {
      const row = rows[at] as Row;
      mark?.run();
      try {
        write(row);
      } catch (error) {
        const refusal = refusalOf(error);
        if (refusal === undefined || !sqlite.inTransaction) throw error;
        refusals.set(row, refusal);
        undo?.run();
      }
      release?.run();
    }
    at = undefined;
    sqlite.exec("COMMIT");
    return refusals;
  } catch (error) {
    if (sqlite.inTransaction) sqlite.exec("ROLLBACK");
    const refusal = refusalOf(error);
    if (refusal === undefined) throw error;
    return { at, refusal };
  }
}

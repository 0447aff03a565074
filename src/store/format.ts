import { randomUUID } from "node:crypto";
import { WeirError } from "../errors/weir-error.js";
import type { Database, Write } from "./database.js";
import { END } from "./keys.js";

/** Brings the records of one kind to the next format. */
export interface Migration {
  readonly kind: string;
  rewrite(record: unknown): unknown;
}

/** The first leads from format 1 to 2. One that has been released never changes. */
export const MIGRATIONS: readonly Migration[] = [];

/** Every release, earlier or later, must find this record here and read `format` from it. */
const MARK = { kind: "store", key: "format " };
const BATCH = 50;

interface Mark {
  readonly format: number;
  /** While the migration to `format` is unfinished: the key to go on from. */
  readonly migratingFrom?: string;
}

export interface Upgrade {
  /** Undefined for a store that has just been made. */
  readonly from: number | undefined;
  readonly to: number;
}

async function readMark(database: Database, latest: number): Promise<(Mark & { stamp: string }) | undefined> {
  const [row] = await database.read(MARK.kind, [MARK.key]);
  const mark: Mark | undefined = row && JSON.parse(row.value);
  if (!row || !mark) return undefined;
  if (mark.format <= latest) return { ...mark, stamp: row.stamp };
  const formats = `Its format is ${Number(mark.format)}, and this release reads up to ${latest}`;
  throw new WeirError("invalid_config", `it is from a newer release of Weir. ${formats}. Upgrade Weir`);
}

export const notSetUp = () => new WeirError("not_found", "it has not been set up. Run: weir store init");

/** The condition that each commit carries, so that a running process cannot write into a later format. */
export async function checkFormat(database: Database, migrations: readonly Migration[]): Promise<Write> {
  const latest = migrations.length + 1;
  const mark = await readMark(database, latest);
  if (!mark) throw notSetUp();
  if (mark.format === latest && mark.migratingFrom === undefined)
    return { ...MARK, expected: mark.stamp, value: undefined };
  const state =
    mark.format === latest ? "its upgrade has not finished" : "it is from an older release of Weir";
  throw new WeirError("invalid_config", `${state}. Run: weir store upgrade`);
}

/** False if it was there already, in any format that this release reads. */
export async function create(database: Database, migrations: readonly Migration[]): Promise<boolean> {
  const format = migrations.length + 1;
  if (await readMark(database, format)) return false;
  await database.prepare();
  return database.commit(randomUUID(), [{ ...MARK, expected: null, value: JSON.stringify({ format }) }]);
}

/** Each batch is committed with how far it got, so a run that is killed goes on from there, and two may race. */
export async function upgrade(database: Database, migrations: readonly Migration[]): Promise<Upgrade> {
  const to = migrations.length + 1;
  let from: number | undefined;
  for (;;) {
    const mark = await readMark(database, to);
    if (!mark) throw notSetUp();
    const { format, migratingFrom, stamp } = mark;
    from ??= migratingFrom === undefined ? format : format - 1;
    const marked = (next: Mark): Write => ({ ...MARK, expected: stamp, value: JSON.stringify(next) });
    if (migratingFrom === undefined) {
      if (format === to) return { from, to };
      await database.commit(randomUUID(), [marked({ format: format + 1, migratingFrom: "" })]);
      continue;
    }
    const { kind, rewrite } = migrations[format - 2] as Migration;
    const rows = await database.scan(kind, {
      from: migratingFrom,
      below: END,
      descending: false,
      limit: BATCH,
    });
    const writes = rows.map(({ key, stamp: expected, value }) => {
      return { kind, key, expected, value: JSON.stringify(rewrite(JSON.parse(value))) };
    });
    const last = rows.at(-1);
    await database.commit(randomUUID(), [
      marked({ format, migratingFrom: last && `${last.key} ` }),
      ...writes,
    ]);
  }
}

import type { Column, Row, Target } from "../database.js";
import { keyReader } from "../sink/keys.js";
import { isPartial } from "../statements.js";

/** Rows that one statement writes: they have the same columns, and no key twice. */
export interface Step {
  /** The same array for all steps that have these columns. */
  readonly places: readonly number[];
  readonly rows: Row[];
}

const USUAL_UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/;

/** With `reorders`, an upsert's row may pass those of other keys, so that optional fields cost few statements. */
export function stepsFor(
  target: Target,
  rows: readonly Row[],
  reorders: boolean,
  mostRows = rows.length,
): Step[] {
  const { columns } = target.table;
  const isUpsert = target.onConflict === "update";
  // In an insert, NULL does as well for a field that is left out, unless its column has a default.
  const isAlwaysNamed = columns.map(
    ({ hasDefault }, at) => !isUpsert && !hasDefault && rows.some(({ cells }) => cells[at] !== undefined),
  );
  const keyOf = keyReader(target);
  const isKeyKnown = isUpsert && keysAreExact(target, rows);
  const steps: Step[] = [];
  const shapes = new Map<string, { places: number[]; goesAlone: boolean; lastStep: number }>();
  const stepOfKey = new Map<string, number>();

  for (const row of rows) {
    let signature = "";
    for (let at = 0; at < columns.length; at++)
      signature += isAlwaysNamed[at] || row.cells[at] !== undefined ? "1" : "0";
    let shape = shapes.get(signature);
    if (shape === undefined) {
      const places = [...signature].flatMap((bit, at) => (bit === "1" ? at : []));
      // ON CONFLICT fails for two spellings of one key, but an UPDATE would take either.
      const goesAlone =
        !isKeyKnown &&
        isPartial(
          target,
          places.map((at) => columns[at] as Column),
        );
      shape = { places, goesAlone, lastStep: -1 };
      shapes.set(signature, shape);
    }
    const key = isUpsert ? keyOf(row) : undefined;
    const step = steps[shape.lastStep];
    const keepsOrder =
      ((reorders && isKeyKnown) || shape.lastStep === steps.length - 1) &&
      (key === undefined || (stepOfKey.get(key) ?? -1) < shape.lastStep);
    if (step && keepsOrder && !shape.goesAlone && step.rows.length < mostRows) step.rows.push(row);
    else shape.lastStep = steps.push({ places: shape.places, rows: [row] }) - 1;
    if (key !== undefined) stepOfKey.set(key, shape.lastStep);
  }
  return steps;
}

/** Whether rows whose keys are written differently are different to the database too. */
function keysAreExact({ table, key }: Target, rows: readonly Row[]): boolean {
  return key.every((column) => {
    const at = table.columns.indexOf(column);
    const isUsual = ({ cells }: Row): boolean => USUAL_UUID.test(String(cells[at]));
    return column.comparesExactly && (column.kind.is !== "uuid" || rows.every(isUsual));
  });
}

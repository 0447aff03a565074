import type { Row, Target } from "../database.js";

/** Gives the same text for two rows whose keys are written the same. */
export function keyReader({ table, key }: Target): (row: Row) => string {
  const places = key.map((column) => table.columns.indexOf(column));
  const textOf = (cell: unknown): string => (Buffer.isBuffer(cell) ? cell.toString("hex") : String(cell));
  return ({ cells }) => places.map((at) => textOf(cells[at])).join("\0");
}

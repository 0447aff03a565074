import { isWithin } from "../../value/path.js";
import type { Finding } from "../../value/violation.js";
import type { Column } from "./columns.js";
import { withDoubts } from "./doubts.js";
import {
  missingColumn,
  missingColumns,
  parentsOf,
  repeatedColumns,
  type TableContract,
} from "./header-check.js";

export type Amend = (findings: readonly Finding[]) => readonly Finding[];

/** What the header means for the findings of each row. */
export function amendByHeader(
  columns: readonly Column[],
  contracts: readonly TableContract[],
  ignoresNulls: boolean,
): Amend {
  const present = new Set([...columns.map(({ path }) => path), ...parentsOf(columns)]);
  // With no column that it knows, a contract of optional fields would pass anything.
  const isForeign = !columns.some(({ isDeclared }) => isDeclared);
  const always = [...(isForeign ? missingColumns(columns, contracts) : []), ...repeatedColumns(columns)];

  const byColumn = (found: Finding): Finding[] => {
    if (found.code !== "required") return [found];
    if (present.has(found.path)) return ignoresNulls ? [] : [found];
    const isInsideCell = columns.some(({ path }) => isWithin(found.path, path));
    return [isInsideCell ? found : missingColumn(found.path, found.label)];
  };
  return (findings) => {
    const amended = findings.length === 0 ? findings : findings.flatMap(byColumn);
    return always.length === 0 ? amended : withDoubts(amended, always);
  };
}

import type { Severity } from "../../../value/violation.js";
import { ROW, type Table } from "./table.js";
import { identifier, labelLiteral } from "./text.js";

export interface Counted {
  readonly kind: "field" | "rule";
  readonly name: string;
  readonly severity: Severity;
  /** FALSE for a row that is to be counted. */
  readonly holds: string;
}

/** Reads the table once. Its first two rows count all rows and the invalid ones; then comes one for each check. */
export function queryOf(table: Table, checks: readonly Counted[]): string {
  const tests = checks.map(({ holds }, at) => `\n    CASE WHEN ${holds} IS FALSE THEN ${at + 1} END`);
  const errors = checks.flatMap(({ severity }, at) => (severity === "error" ? at + 1 : []));
  const counts = [
    "(-1, 'total', 'all', NULL, (SELECT sum(n) FROM judged))",
    `(0, 'total', 'invalid', 'error', (SELECT sum(n) FROM judged WHERE broken && ARRAY[${errors.join(", ")}]::int[]))`,
    ...checks.map(
      ({ kind, name, severity }, at) =>
        `(${at + 1}, '${kind}', ${labelLiteral(name)}, '${severity}', (SELECT sum(n) FROM judged WHERE ${at + 1} = ANY (broken)))`,
    ),
  ];
  return `WITH judged (broken, n) AS (
  SELECT ARRAY[${tests.join(",")}
  ]::int[], count(*)
  FROM ${identifier(table.name)} AS ${ROW}
  GROUP BY 1
)
SELECT kind, name, severity, coalesce(n, 0) AS row_count
FROM (VALUES
  ${counts.join(",\n  ")}
) AS counts (place, kind, name, severity, n)
ORDER BY place;`;
}

import { describeValue, REDACTED } from "../../value/describe.js";
import type { Finding, Severity } from "../../value/violation.js";
import type { Column } from "./columns.js";

/** What reading a cell showed, and its JSON does not. */
export type Doubt =
  /** An error takes the place of what the contract finds at its path. */
  | Finding
  /** A sentence to add, if the contract finds something there. */
  | { readonly path: string; readonly hint: string };

function about(
  column: Column,
  cell: string,
  code: string,
  expected: string,
  said: string,
  severity: Severity,
): Finding {
  const { path, shapes, isDeclared } = column;
  const actual =
    shapes.length === 0 || shapes.some(({ holdsPii }) => holdsPii) ? REDACTED : describeValue(cell);
  return {
    path,
    expected,
    actual,
    code,
    severity,
    message: `${path} ${said}`,
    label: isDeclared ? path : "*",
  };
}

export const ambiguous = (
  column: Column,
  cell: string,
  said: string,
  severity: Severity = "error",
): Finding => about(column, cell, "ambiguous", "ONE_READING", said, severity);

export function rounded(column: Column, cell: string, severity: Severity): Finding {
  const said = "looks rounded by a spreadsheet, which drops the last digits. Export the column as text";
  return about(column, cell, "rounded_number", "ALL_DIGITS", said, severity);
}

export function withDoubts(findings: readonly Finding[], doubts: readonly Doubt[]): Finding[] {
  const own = doubts.filter((doubt) => "code" in doubt);
  const replaced = new Set(own.filter(({ severity }) => severity === "error").map(({ path }) => path));
  const hints = new Map(doubts.flatMap((doubt) => ("hint" in doubt ? [[doubt.path, doubt.hint]] : [])));
  const kept = findings.filter(({ path }) => !replaced.has(path));
  return [
    ...own,
    ...kept.map((found) =>
      hints.has(found.path) ? { ...found, message: `${found.message}. ${hints.get(found.path)}` } : found,
    ),
  ];
}

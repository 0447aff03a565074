import type { CompiledContract } from "../../contract/compiled-contract.js";
import { MISSING } from "../../value/describe.js";
import { fieldAt } from "../../value/json-object.js";
import { formatPath, isWithin } from "../../value/path.js";
import type { Finding } from "../../value/violation.js";
import { type Column, columnsFor } from "./columns.js";

const PRESENT = "COLUMN_PRESENT";

/** What a table needs of a contract. */
export type TableContract = Pick<CompiledContract, "shape" | "judge" | "definition">;

export function missingColumn(path: string, label = path): Finding {
  const message = `the column ${path} is missing`;
  return {
    path,
    expected: PRESENT,
    actual: MISSING,
    code: "missing_column",
    severity: "error",
    message,
    label,
  };
}

/** An optional field counts too: a column that was dropped upstream is what this check is there to find. */
export function missingColumns(columns: readonly Column[], contracts: readonly TableContract[]): Finding[] {
  const present = new Set(columns.map(({ path }) => path));
  const opened = parentsOf(columns);
  const roots = contracts.map(({ shape }) => shape);
  return columnsFor(roots, present)
    .map(formatPath)
    .filter((path) => !present.has(path) && !opened.has(path))
    .map((path) => missingColumn(path));
}

/** `address` beside `address.city` gives the city twice. */
export function repeatedColumns(columns: readonly Column[]): Finding[] {
  const taken = parentsOf(columns);
  const repeated = new Map<string, Finding>();
  for (const { path, isDeclared } of columns) {
    if (taken.has(path)) {
      repeated.set(path, {
        path,
        expected: "UNIQUE_COLUMN",
        actual: "DUPLICATE_COLUMN",
        code: "duplicate_column",
        severity: "error",
        message: `the column ${path} is given more than once`,
        label: isDeclared ? path : "*",
      });
    }
    taken.add(path);
  }
  return [...repeated.values()];
}

/** The contract itself is asked, so `strict`, `additionalProperties` and `patternProperties` all count. */
export function unexpectedColumns(
  columns: readonly Column[],
  contracts: readonly TableContract[],
): Finding[] {
  const undeclared = new Map(
    columns.filter(({ isDeclared }) => !isDeclared).map((each) => [each.path, each]),
  );
  return [...undeclared.values()].flatMap(({ keys, path, shapes }): Finding[] => {
    const probe = keys.reduceRight<unknown>((value, key) => Object.fromEntries([[key, value]]), "");
    const isRefusal = (found: Finding) => found.code === "unexpected_key" && isWithin(path, found.path);
    const refuses = ({ judge, definition }: TableContract): boolean => {
      const { findings } = judge(probe);
      // The probe lacks every required field, which in a wide contract fills the room for violations.
      const isCut = findings.some(({ code }) => code === "too_many_errors");
      return findings.some(isRefusal) || (isCut && shapes.length === 0 && isClosed(definition));
    };
    if (contracts.length === 0 || !contracts.every(refuses)) return [];
    const message = `the column ${path} is not in the contract`;
    const code = "unexpected_column";
    return [
      { path, expected: "UNEXPECTED_COLUMN", actual: PRESENT, code, severity: "error", message, label: "*" },
    ];
  });
}

const isClosed = ({ options, schema }: TableContract["definition"]): boolean =>
  options.strict || fieldAt(schema, ["additionalProperties"]) === false;

export function parentsOf(columns: readonly Column[]): Set<string> {
  return new Set(
    columns.flatMap(({ keys }) => keys.slice(1).map((_, at) => formatPath(keys.slice(0, at + 1)))),
  );
}

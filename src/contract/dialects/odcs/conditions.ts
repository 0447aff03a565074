import { valueAt } from "../../../document/value-at.js";
import { RuleError } from "../../../rules/index.js";
import { parse } from "../../../rules/sql/parser.js";
import type { Draft, Path } from "./draft.js";
import { type Field, sqlName, sqlValue, throughout } from "./field.js";
import type { QualityCheck, SchemaObject } from "./format.js";

/** What a message must meet if it is not to be counted by a check. */
export type Condition = { readonly sql: string } | { readonly cause: string };

const NAME = String.raw`(?:"[^"]*"|[\w.$\x60{}-])+`;
const COUNTING = new RegExp(
  String.raw`^SELECT\s+COUNT\s*\(\s*[*1]\s*\)\s*(?:AS\s+\w+\s+)?FROM\s+(${NAME})\s+WHERE\b(.*)$`,
  "is",
);

export function queryCondition(query: string, object: SchemaObject, field: Field | undefined): Condition {
  const [, table, where] = COUNTING.exec(query.trim().replace(/;$/, "")) ?? [];
  if (table === undefined || where === undefined)
    return { cause: "only SELECT COUNT(*) FROM {object} WHERE … judges one row at a time" };
  const own = ["{object}", "{table}", "{model}", object.name, object.physicalName ?? object.name];
  const named = table.replace(/["`$]/g, "").toLowerCase();
  if (!own.some((name) => `.${named}`.endsWith(`.${name.toLowerCase()}`)))
    return { cause: "it reads another table" };

  // Not inside quotes, where the braces are text.
  const filter = where.replace(/'[^']*'|"?\$?\{(?:property|column|field)\}"?/g, (found) =>
    field && !found.startsWith("'") ? sqlName(field) : found,
  );
  try {
    parse(filter);
  } catch (error) {
    if (!(error instanceof RuleError)) throw error;
    return { cause: error.message };
  }
  const sql = `(${filter.trim()}${filter.includes("--") ? "\n" : ""}) IS NOT TRUE`;
  return { sql: field ? throughout(field, sql) : sql };
}

export function metricCondition(
  metric: "nullValues" | "missingValues" | "invalidValues",
  check: QualityCheck,
  path: Path,
  field: Field,
  draft: Draft,
): Condition {
  const name = sqlName(field);
  const { missingValues, validValues, pattern } = check.arguments ?? {};
  const listPath = {
    nullValues: undefined,
    missingValues: missingValues && ["arguments", "missingValues"],
    invalidValues: validValues ? ["arguments", "validValues"] : check.validValues && ["validValues"],
  }[metric];
  const values = listPath ? valuesAt([...path, ...listPath], field, draft) : undefined;
  const listed = values?.filter((value) => value !== null).map(sqlValue);
  if (listed?.includes(undefined)) return { cause: "it lists a value that is a list or a mapping" };
  const list = listed?.length ? `(${listed.join(", ")})` : undefined;

  if (metric === "invalidValues") {
    const tests = [values && (list ? `${name} IN ${list}` : `${name} IS NULL`)];
    if (pattern) tests.push(`${name} ~ ${sqlValue(pattern)}`);
    const test = tests.filter(Boolean).join(" AND ");
    if (test === "") return { cause: "it has neither validValues nor a pattern" };
    // A null is a row that passes, and so counts in a share.
    return { sql: field.steps.includes(0) ? `EVERY(${test})` : `${name} IS NULL OR ${test}` };
  }
  const countsNull = values === undefined || values.includes(null);
  if (countsNull && field.steps.at(-1) === 0 && field.steps.indexOf(0) < field.steps.length - 1)
    return { cause: "a rule cannot look for null among the items of an inner array. Mark them required" };
  if (!countsNull) return { sql: throughout(field, list ? `(${name} IN ${list}) IS NOT TRUE` : "TRUE") };
  return { sql: throughout(field, `${name} IS NOT NULL${list ? ` AND ${name} NOT IN ${list}` : ""}`) };
}

/** For a string, YAML's `[1.10, true]` means what was typed. */
function valuesAt(path: Path, { property }: Field, { document }: Draft): unknown[] {
  return (valueAt(document.value, path) as unknown[]).map((value, index) =>
    property.logicalType === "string" &&
    document.syntax === "yaml" &&
    value !== null &&
    typeof value !== "string"
      ? (document.textAt([...path, index]) ?? value)
      : value,
  );
}

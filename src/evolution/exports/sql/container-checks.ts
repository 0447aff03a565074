import type { Keywords, Schema } from "../../model/model.js";
import { JSON_NULL, jsonCell } from "./cells.js";
import { and, FALSE, forAll, not, or, TRUE, when } from "./logic.js";
import { matches } from "./regex.js";
import { type Check, sizeChecks } from "./scalar-checks.js";
import type { Cell, Table } from "./table.js";
import { Inexpressible, textLiteral } from "./text.js";

/** A value, or a table's row as the object that it stands for. */
export type Subject = Cell | Table;

export interface Scope {
  holds(schema: Schema, subject: Subject): string;
  /** A name for a subquery's rows that no other has. */
  alias(): string;
}

export const isRow = (subject: Subject): subject is Table => "columns" in subject;

const refuse = (what: string) => (): string => {
  throw new Inexpressible(what);
};

export function arrayChecks(schema: Keywords, { sql }: Cell, { holds, alias }: Scope): Check[] {
  const { prefixItems = [], items, contains, minContains = 1, maxContains } = schema;
  const length = `jsonb_array_length(${sql})`;
  const checks = sizeChecks(() => length, schema.minItems, schema.maxItems);
  for (const [index, member] of prefixItems.entries())
    checks.push(() => when(`(${length} > ${index})`, holds(member, jsonCell(`(${sql} -> ${index})`))));

  const name = alias();
  const item = jsonCell(`${name}.value`);
  const from = `jsonb_array_elements(${sql}) AS ${name}`;
  if (items !== undefined) {
    const rest = `jsonb_array_elements(${sql}) WITH ORDINALITY AS ${name} WHERE ${name}.ordinality > ${prefixItems.length}`;
    checks.push(() => forAll(prefixItems.length > 0 ? rest : from, holds(items, item)));
  }
  if (contains !== undefined) {
    const found = "count(*) FILTER (WHERE fits)";
    const enough = and(...sizeChecks(() => found, minContains, maxContains).map((check) => check()));
    const verdict = `CASE WHEN count(fits) = count(*) THEN ${enough} END`;
    checks.push(
      () => `(SELECT ${verdict} FROM (SELECT ${holds(contains, item)} AS fits FROM ${from}) AS items)`,
    );
  }
  if (schema.uniqueItems) checks.push(() => `(SELECT count(DISTINCT ${item.sql}) = count(*) FROM ${from})`);
  if (schema.unevaluatedItems !== undefined) checks.push(refuse("unevaluatedItems"));
  return checks;
}

export function objectChecks(schema: Keywords, subject: Subject, scope: Scope): Check[] {
  const { required = [], properties = [], dependentRequired = [], dependentSchemas = [] } = schema;
  const has = (key: string): string => presenceOf(subject, key);
  const size = (): string =>
    isRow(subject)
      ? `(${[...subject.columns.keys()].map((key) => `${has(key)}::int`).join(" + ")})`
      : `(SELECT count(*) FROM jsonb_object_keys(${subject.sql}))`;
  return [
    ...required.map((key) => () => has(key)),
    ...[...properties].map(
      ([key, member]) =>
        () =>
          memberHolds(subject, key, member, scope),
    ),
    ...[...dependentRequired].map(
      ([key, others]) =>
        () =>
          when(has(key), and(...others.map(has))),
    ),
    ...[...dependentSchemas].map(
      ([key, other]) =>
        () =>
          when(has(key), scope.holds(other, subject)),
    ),
    ...sizeChecks(size, schema.minProperties, schema.maxProperties),
    ...keyChecks(schema, subject, scope),
    ...(schema.unevaluatedProperties === undefined ? [] : [refuse("unevaluatedProperties")]),
  ];
}

const memberOf = ({ sql }: Cell, key: string): Cell => jsonCell(`(${sql} -> ${textLiteral(key)})`);

function presenceOf(subject: Subject, key: string): string {
  if (!isRow(subject)) return `(${memberOf(subject, key).sql} IS NOT NULL)`;
  const column = subject.columns.get(key);
  if (!column) return FALSE;
  return column.holdsNull ? TRUE : `(${column.sql} IS NOT NULL)`;
}

function memberHolds(subject: Subject, key: string, schema: Schema, { holds }: Scope): string {
  if (!isRow(subject)) return when(presenceOf(subject, key), holds(schema, memberOf(subject, key)));
  const column = subject.columns.get(key);
  if (!column) return TRUE;
  return when(
    `(${column.sql} IS NOT NULL)`,
    holds(schema, column),
    column.holdsNull ? holds(schema, JSON_NULL) : TRUE,
  );
}

/** The keywords that go through all of an object's keys. */
function keyChecks(schema: Keywords, subject: Subject, scope: Scope): Check[] {
  const { properties, patternProperties = [], additionalProperties, propertyNames } = schema;
  type Test = (key: string, valueHolds: (member: Schema) => string) => string;

  const forKeys =
    (test: Test, except: readonly string[] = []): Check =>
    () => {
      if (isRow(subject)) {
        const keys = [...subject.columns.keys()].filter((key) => !except.includes(key));
        const judge = (key: string) =>
          test(textLiteral(key), (member) => memberHolds(subject, key, member, scope));
        return and(...keys.map((key) => when(presenceOf(subject, key), judge(key))));
      }
      const name = scope.alias();
      const filter =
        except.length > 0 ? ` WHERE ${name}.key NOT IN (${except.map(textLiteral).join(", ")})` : "";
      const check = test(`${name}.key`, (member) => scope.holds(member, jsonCell(`${name}.value`)));
      return forAll(`jsonb_each(${subject.sql}) AS ${name}${filter}`, check);
    };

  const patterns = [...patternProperties];
  const checks = patterns.map(([pattern, member]) =>
    forKeys((key, valueHolds) => or(not(matches(key, pattern)), valueHolds(member))),
  );
  if (additionalProperties !== undefined) {
    const test: Test = (key, valueHolds) =>
      or(...patterns.map(([pattern]) => matches(key, pattern)), valueHolds(additionalProperties));
    checks.push(forKeys(test, [...(properties?.keys() ?? [])]));
  }
  if (propertyNames !== undefined)
    checks.push(forKeys((sql) => scope.holds(propertyNames, { sql, type: "text" })));
  return checks;
}

import type { CompiledContract } from "../../../contract/compiled-contract.js";
import { childPath, ROOT_PATH } from "../../../value/path.js";
import { quote } from "../../../value/text.js";
import type { Losses } from "../../losses.js";
import { type Flat, flatten, membersOf, rootOf } from "../../model/flatten.js";
import type { Model } from "../../model/model.js";
import { type Exporter, headerOf, structureBesideRules } from "../exporter.js";
import { jsonCell } from "./cells.js";
import { and, FALSE, TRUE, UNKNOWN } from "./logic.js";
import { type Counted, queryOf } from "./query.js";
import { ruleHolds } from "./rules/index.js";
import { SchemaChecks } from "./schema-checks.js";
import { definitionOf, type Table, tableOf } from "./table.js";
import { Inexpressible } from "./text.js";

export const sql: Exporter = (contract, context) => {
  const { losses } = context;
  const model = structureBesideRules(contract, context, true);
  const root = flatten(model, [rootOf(model)]);
  const table = tableOf(contract, model, root, losses);
  const checks = [...schemaChecks(model, root, table, losses), ...ruleChecks(contract, table, losses)];
  const header = headerOf(contract, losses).map((line) => `-- ${line}`);
  return `${[header.join("\n"), definitionOf(table), queryOf(table, checks)].join("\n\n")}\n`;
};

/** One for each column, and `$` for what is said of several. */
function schemaChecks(model: Model, root: Flat, table: Table, losses: Losses): Counted[] {
  const writer = new SchemaChecks(model, losses);
  const conditions = new Map<string, string>();
  const own = (key: string, holds: string) => conditions.set(key, and(conditions.get(key) ?? TRUE, holds));
  const required = root.parts.flatMap(({ schema }) => schema.required ?? []);

  for (const key of table.columns.keys()) {
    const at = childPath(ROOT_PATH, key);
    if (required.includes(key)) own(at, writer.holds({ schema: { required: [key] }, inside: [] }, table));
    for (const { schema, inside } of membersOf(root, key))
      own(at, writer.holds({ schema: { at, properties: new Map([[key, schema]]) }, inside }, table));
  }
  if (table.message) {
    own(ROOT_PATH, writer.holds(rootOf(model), jsonCell(`coalesce(${table.message.sql}, 'null')`)));
  } else {
    if (root.types?.includes("object") === false) own(ROOT_PATH, FALSE);
    for (const { schema, inside } of root.parts) {
      const properties = new Map([...(schema.properties?.keys() ?? [])].map((key) => [key, true]));
      const others = schema.required?.filter((key) => !table.columns.has(key)) ?? [];
      own(ROOT_PATH, writer.holds({ schema: { ...schema, properties, required: others }, inside }, table));
    }
  }
  return [...conditions]
    .filter(([, holds]) => holds !== TRUE && holds !== UNKNOWN)
    .map(([name, holds]) => ({ kind: "field", name, severity: "error", holds }));
}

function ruleChecks({ definition, shape }: CompiledContract, table: Table, losses: Losses): Counted[] {
  return definition.rules.flatMap(({ name, severity, sql: source }): Counted[] => {
    try {
      if (source === undefined) throw new Inexpressible("CEL");
      return [{ kind: "rule", name, severity, holds: ruleHolds(source, shape, table) }];
    } catch (error) {
      if (!(error instanceof Inexpressible)) throw error;
      losses.add(`the rule ${quote(name)}, which uses ${error.message}`);
      return [];
    }
  });
}

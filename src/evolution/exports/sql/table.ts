import type { CompiledContract } from "../../../contract/compiled-contract.js";
import { allowsType } from "../../../enforcer/schema/types.js";
import { soleType } from "../../../rules/place.js";
import { childPath, ROOT_PATH } from "../../../value/path.js";
import type { Shape } from "../../../value/shape.js";
import { quote } from "../../../value/text.js";
import type { Losses } from "../../losses.js";
import { type Flat, flatten, membersOf } from "../../model/flatten.js";
import { everySchema, type Keywords, type Model } from "../../model/model.js";
import { hasAny } from "../../model/types.js";
import { identifier, usableName } from "./text.js";

const MOST_COLUMNS = 1600;
export const ROW = "m";

export type ColumnType = "text" | "bigint" | "numeric" | "boolean" | "date" | "timestamptz" | "jsonb";

/** A value in a query, and its type there. */
export interface Cell {
  readonly sql: string;
  readonly type: ColumnType;
}

export interface Column extends Cell {
  readonly name: string;
  /** NULL stands for a null, where in any other column it stands for a missing field. */
  readonly holdsNull: boolean;
}

export interface Table {
  readonly name: string;
  /** By the field's key. Empty if the whole message is in one column. */
  readonly columns: ReadonlyMap<string, Column>;
  readonly message: Column | undefined;
}

/** A column for each top-level field; or one for the whole message, if it has no such fields. */
export function tableOf(contract: CompiledContract, model: Model, root: Flat, losses: Losses): Table {
  const { shape } = contract;
  const name = usableName(contract.name);
  const keys = [...new Set([...shape.fieldNames, ...shape.requiredNames])];
  const isObject = (soleType(shape) ?? shape.types ?? "object") === "object";
  if (!isObject || keys.length === 0 || keys.length > MOST_COLUMNS)
    return { name, columns: new Map(), message: columnOf("message", "jsonb", true) };

  const taken = new Set(keys);
  const lookedFor = new Set(everySchema(model).flatMap(keysLookedFor));
  const columns = keys.map((key): [string, Column] => {
    const field = shape.field(key);
    const at = childPath(ROOT_PATH, key);
    const column = usableName(key, (candidate) => taken.has(candidate));
    taken.add(column);
    if (column !== key) losses.add(`a name that no column can have, for which ${quote(column)} stands`, at);
    const [isRequired, mayBeNull] = [shape.requiredNames.includes(key), allowsType(field?.types, "null")];
    if (isRequired ? mayBeNull : !mayBeNull || lookedFor.has(key))
      losses.add("the difference between a null and a missing field", at);
    return [
      key,
      columnOf(column, typeOf(field, flatten(model, membersOf(root, key))), isRequired && mayBeNull),
    ];
  });
  return { name, columns: new Map(columns), message: undefined };
}

/** The keys whose mere presence a schema asks about. */
const keysLookedFor = ({ required = [], dependentRequired, dependentSchemas }: Keywords): string[] => [
  ...required,
  ...[...(dependentRequired ?? [])].flat(2),
  ...(dependentSchemas?.keys() ?? []),
];

const columnOf = (name: string, type: ColumnType, holdsNull: boolean): Column => ({
  name,
  type,
  holdsNull,
  sql: `${ROW}.${identifier(name)}`,
});

function typeOf(field: Shape | undefined, { parts }: Flat): ColumnType {
  const type = field?.types && soleType(field);
  if (type === "integer") {
    const bounds = parts.flatMap(({ schema }) => [schema.minimum, schema.maximum, schema.enum].flat());
    // 2^63 is where bigint ends, and the nearest double to its largest value.
    return bounds.some((bound) => Math.abs(Number(bound)) > 2 ** 63) ? "numeric" : "bigint";
  }
  if (type === "number") return "numeric";
  if (type === "boolean") return type;
  if (type !== "string") return "jsonb";
  // A column of times keeps the instant, and not the text that these keywords judge.
  if (parts.some(({ schema }) => hasAny(schema, ["pattern", "minLength", "maxLength", "enum"])))
    return "text";
  const format = parts.map(({ schema }) => schema.format).find(Boolean);
  return format === "date-time" ? "timestamptz" : format === "date" ? "date" : "text";
}

/** It has no constraints, or the rows that are to be counted could not be in it. */
export function definitionOf({ name, columns, message }: Table): string {
  const lines = (message ? [message] : [...columns.values()]).map(
    (column) => `  ${identifier(column.name)} ${column.type}`,
  );
  return `CREATE TABLE IF NOT EXISTS ${identifier(name)} (\n${lines.join(",\n")}\n);`;
}

// Finds at the start what would otherwise refuse every message.

import type { CompiledContract } from "../../../contract/compiled-contract.js";
import { didYouMean } from "../../../errors/suggest.js";
import { WeirError } from "../../../errors/weir-error.js";
import { quote } from "../../../value/text.js";
import type { Endpoint, TransportContext } from "../../transport.js";
import { columnFinder } from "../column-finder.js";
import type { Column, Table, Target } from "../database.js";
import type { Dialect } from "../dialect.js";
import { holdsLetters } from "../letter-table.js";
import type { SqlSinkOptions } from "../options.js";
import { describeColumn, isWritable, RowMaker } from "./row-maker.js";

export const EXTRAS_ADVICE = "Add the column, drop the field with a transform, or set extra_fields: ignore";

export function rowMakerFor(
  table: Table,
  { address, options }: Endpoint<SqlSinkOptions>,
  { role, limits, outputContracts = [] }: TransportContext,
  { holdsNul }: Dialect,
): RowMaker {
  const mistake = (what: string) => new WeirError("invalid_config", `${address} ${what}`);
  const names = table.columns.map(({ name }) => name);
  const find = columnFinder(names);
  const columnNamed = (name: string): Column => {
    const column = table.columns[find(name) ?? -1];
    if (column === undefined) throw mistake(`has no column ${quote(name)}.${didYouMean(name, names)}`);
    if (column.generated === "expression")
      throw mistake(`cannot write ${describeColumn(column)}, which is generated.`);
    return column;
  };

  let target: Target = { table, onConflict: "refuse", key: [] };
  if (role === "dlq") {
    if (!holdsLetters(table))
      throw mistake("is not a table of dead letters. Name a new one, which Weir makes.");
    target = { table, onConflict: "skip", key: [columnNamed("id")] };
  } else if (options.mode === "upsert") {
    target = { table, onConflict: "update", key: (options.key ?? table.primaryKey).map(columnNamed) };
    if (target.key.length === 0) throw mistake("has no primary key. Give the upsert a key.");
  }
  const column = options.column === undefined ? undefined : columnNamed(options.column);
  if (column && !["json", "text", "any"].includes(column.kind.is))
    throw mistake(`cannot keep a message in ${describeColumn(column)}. It must be of JSON or text.`);
  return new RowMaker(target, {
    // A transform can make a message larger than a source's may be.
    limits: { ...limits, maxBytes: Number.POSITIVE_INFINITY },
    holdsNul,
    column,
    holdsLetters: role === "dlq",
    rounds: options.round,
    ignoresExtras: options.extra_fields === "ignore",
    hidesKeys: outputContracts.some(({ shape }) => shape.hasPiiKeys),
  });
}

/** Throws if the table can take no message of a contract, and gives warnings of those that it can take only some of. */
export function checkFit(
  target: Target,
  { address, options }: Endpoint<SqlSinkOptions>,
  contracts: readonly CompiledContract[],
): string[] {
  const { columns } = target.table;
  const find = columnFinder(columns.map(({ name }) => name));
  const columnFor = (field: string): Column | undefined => columns[find(field) ?? -1];
  const takesAll = options.column !== undefined || options.extra_fields === "ignore";

  return contracts.flatMap(({ name, version, shape }) => {
    const fields = [...new Set([...shape.fieldNames, ...shape.requiredNames])];
    const contract = `${name} ${version}`;
    const homeless = fields.filter((field) => {
      const column = columnFor(field);
      return !takesAll && !(column && isWritable(column, target));
    });
    const required = homeless.filter((field) => shape.requiredNames.includes(field));
    const lacks = (some: string[]): string =>
      `${address} has no column to write for ${some.map(quote).join(", ")}`;
    if (required.length > 0)
      throw new WeirError(
        "invalid_config",
        `${lacks(required)}, which ${contract} requires. ${EXTRAS_ADVICE}.`,
      );

    const filled = [...fields, options.column ?? ""].map(columnFor);
    const needed = columns.filter((each) => target.key.includes(each) || (each.notNull && !each.hasDefault));
    const unfilled = fields.length === 0 ? [] : needed.filter((column) => !filled.includes(column));
    return [
      ...(homeless.length > 0
        ? [`${lacks(homeless)} of ${contract}, and refuses a message with one. ${EXTRAS_ADVICE}`]
        : []),
      ...unfilled.map(
        (column) => `${address} needs a value for ${describeColumn(column)}, which ${contract} does not name`,
      ),
    ];
  });
}

import type { CompiledContract } from "../../../contract/compiled-contract.js";
import { WeirError } from "../../../errors/weir-error.js";
import { soleType } from "../../../rules/place.js";
import type { Shape } from "../../../value/shape.js";
import { quote } from "../../../value/text.js";
import type { Endpoint } from "../../transport.js";
import type { Definition, NewColumn, NewType } from "../database.js";
import type { Dialect } from "../dialect.js";
import type { SqlSinkOptions } from "../options.js";

/** A column for each top-level field of the contracts, or for the key and the whole message. */
export function definitionFor(
  { address, options: { key = [], column, mode } }: Endpoint<SqlSinkOptions>,
  contracts: readonly CompiledContract[],
  { names }: Dialect,
): Definition {
  const mistake = (why: string) => new WeirError("invalid_config", `${address} cannot be made: ${why}.`);
  const shapes = contracts.map(({ shape }) => shape);
  const named = [...new Set(shapes.flatMap((shape) => [...shape.fieldNames, ...shape.requiredNames]))];
  const fields = column === undefined ? named : key;
  if (column === undefined && fields.length === 0)
    throw mistake("no contract names its fields. Give the route an output_contract, or the address a column");
  if (mode === "upsert" && key.length === 0) throw mistake("an upsert needs a key for it");
  const stray = key.find((name) => !named.includes(name));
  if (stray !== undefined) throw mistake(`its key ${quote(stray)} is no field of the contract`);

  // Only the key is NOT NULL: the contract is what judges, and its next version may require less.
  const columns = fields.map((name): NewColumn => {
    const types = new Set(shapes.flatMap((shape) => shape.field(name) ?? []).map(typeOf));
    if (types.has("number")) types.delete("integer");
    return {
      name,
      type: types.size === 1 ? ([...types][0] as NewType) : "json",
      notNull: key.includes(name),
    };
  });
  if (column !== undefined) columns.push({ name: column, type: "json", notNull: true });
  const unfit = columns.find(
    ({ name }) => /^$|[\0\p{Cs}]/u.test(name) || Buffer.byteLength(name) > names.maxBytes,
  );
  if (unfit) throw mistake(`no column can have the name ${quote(unfit.name)}. Rename that field`);
  return { columns, primaryKey: key };
}

function typeOf(field: Shape): NewType {
  const type = field.types && soleType(field);
  if (type === "integer" || type === "number" || type === "boolean") return type;
  if (type !== "string") return "json";
  return field.format === "date-time" ? "time" : field.format === "date" ? "date" : "text";
}

import { WeirError } from "../../errors/weir-error.js";
import type { Dialect } from "./dialect.js";
import { type TableName, tableSql } from "./table-name.js";

export function noSuchTable(address: string, name: TableName, { names }: Dialect, advice = ""): WeirError {
  const wasFolded = names.case === "folded" && /[A-Z]/.test(address.replace(/"[^"]*"/g, ""));
  const hint = wasFolded ? " A name keeps its capitals only in double quotes." : "";
  return new WeirError("not_found", `${address}: there is no table ${tableSql(name)}.${hint}${advice}`);
}

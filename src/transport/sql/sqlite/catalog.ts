import type Sqlite from "better-sqlite3";
import type { Column, Kind, Table } from "../database.js";
import type { TableName } from "../table-name.js";

interface Info {
  readonly name: string;
  readonly type: string;
  readonly notnull: number;
  readonly dflt_value: string | null;
  /** Its place in the primary key, from 1. */
  readonly pk: number;
  /** 1 for a virtual table's own column, and more for one that is generated. */
  readonly hidden: number;
}

const COLLATED = `SELECT part.name FROM pragma_index_list(?) AS list, pragma_index_xinfo(list.name) AS part
  WHERE upper(part.coll) <> 'BINARY'`;

export const isBooleanType = (type: string): boolean => /^BOOL/i.test(type);
export const isJsonType = (type: string): boolean => /^JSON/i.test(type);

/** The order of these is SQLite's, for a type's affinity. */
function kindOf(type: string, isStrict: boolean): Kind {
  if (/INT/i.test(type)) return { is: "integer", bits: 64 };
  if (/CHAR|CLOB|TEXT/i.test(type)) return { is: isJsonType(type) ? "json" : "text" };
  if (/BLOB/i.test(type)) return { is: "bytes" };
  if (type === "" || (isStrict && /^ANY$/i.test(type))) return { is: "any" };
  if (/REAL|FLOA|DOUB/i.test(type)) return { is: "float", bits: 64 };
  return isBooleanType(type)
    ? { is: "boolean" }
    : {
        is: isJsonType(type) ? "json" : "any",
        convertsText: true,
        isForNumbers: /NUM|DEC|MONEY/i.test(type),
      };
}

export function describeTable(sqlite: Sqlite.Database, name: TableName): Table | undefined {
  const infos = sqlite.prepare<TableName[number][], Info>("SELECT * FROM pragma_table_xinfo(?)").all(...name);
  if (infos.length === 0) return undefined;
  const isStrict =
    sqlite
      .prepare("SELECT strict FROM pragma_table_list(?)")
      .pluck()
      .get(...name) === 1;
  // Only an index tells a column's collation.
  const collated = sqlite
    .prepare(COLLATED)
    .pluck()
    .all(...name);
  const keyed = infos.filter(({ pk }) => pk > 0).sort((a, b) => a.pk - b.pk);
  const counts = ({ pk, type }: Info): boolean => pk > 0 && keyed.length === 1 && /^INTEGER$/i.test(type);
  const columns = infos
    .filter(({ hidden }) => hidden !== 1)
    .map(
      (info): Column => ({
        name: info.name,
        type: info.type,
        kind: kindOf(info.type, isStrict),
        hasDefault: info.dflt_value !== null || info.hidden > 1 || counts(info),
        notNull: info.notnull === 1,
        generated: info.hidden > 1 ? "expression" : undefined,
        comparesExactly: /INT|CHAR|CLOB|TEXT/i.test(info.type) && !collated.includes(info.name),
      }),
    );
  return { name, columns, primaryKey: keyed.map((info) => info.name) };
}

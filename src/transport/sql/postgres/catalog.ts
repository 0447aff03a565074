import type pg from "pg";
import type { Column, Kind, Table } from "../database.js";
import { type TableName, tableSql } from "../table-name.js";

/** A view's defaults are those of the table behind it, so each of its columns may have one. */
const DESCRIBE = `WITH RECURSIVE relation AS (
  SELECT oid, relkind FROM pg_class WHERE oid = to_regclass($1) AND relkind IN ('r', 'p', 'v', 'm', 'f')
), columns AS (
  SELECT attnum, attname AS name, atttypid::int8 AS "typeId", atttypmod AS modifier,
    format_type(atttypid, atttypmod) AS type, attnotnull AS "notNull",
    atthasdef OR attidentity <> '' OR relkind NOT IN ('r', 'p') AS "hasDefault",
    CASE WHEN attgenerated <> '' THEN 'expression' WHEN attidentity = 'a' THEN 'identity' END AS generated,
    coalesce((SELECT collisdeterministic FROM pg_collation WHERE oid = attcollation), true) AS "isDeterministic",
    (SELECT array_position(conkey, attnum) FROM pg_constraint WHERE conrelid = attrelid AND contype = 'p') AS "inKey"
  FROM pg_attribute JOIN relation ON attrelid = relation.oid WHERE attnum > 0 AND NOT attisdropped
), used AS (
  SELECT "typeId"::oid AS id FROM columns
  UNION SELECT unnest(ARRAY[typbasetype, typelem]) FROM pg_type JOIN used ON oid = id
), types AS (
  SELECT oid::int8 AS id, typname AS name, typbasetype::int8 AS base, typtypmod AS modifier,
    CASE typcategory WHEN 'A' THEN typelem::int8 ELSE 0 END AS item, typdefault IS NOT NULL AS "hasDefault"
  FROM pg_type JOIN used ON oid = id
)
SELECT (SELECT json_agg(columns ORDER BY attnum) FROM columns) AS columns,
  (SELECT json_agg(types) FROM types) AS types FROM relation`;

interface Attribute extends Pick<Column, "name" | "type" | "notNull" | "hasDefault"> {
  readonly typeId: number;
  readonly modifier: number;
  readonly generated: Column["generated"] | null;
  readonly isDeterministic: boolean;
  readonly inKey: number | null;
}

interface Type {
  readonly id: number;
  readonly name: string;
  /** A domain's, or 0. */
  readonly base: number;
  readonly modifier: number;
  /** An array's, or 0. */
  readonly item: number;
  readonly hasDefault: boolean;
}

/** A modifier is -1 for none. That of a length or a scale counts four bytes of header. */
const HEADER = 4;
const lengthIn = (modifier: number) => (modifier < 0 ? undefined : modifier - HEADER);
/** Its low 11 bits, with a sign. */
const scaleIn = (modifier: number) =>
  modifier < 0 ? undefined : (((modifier - HEADER) & 0x7ff) ^ 0x400) - 0x400;

function kindOf(name: string, modifier: number): Kind {
  switch (name) {
    case "int2":
    case "int4":
    case "int8":
      return { is: "integer", bits: 8 * Number(name.at(-1)) };
    case "float4":
    case "float8":
      return { is: "float", bits: 8 * Number(name.at(-1)) };
    case "numeric":
      return { is: "decimal", scale: scaleIn(modifier) };
    case "money":
      return { is: "decimal", scale: 2 };
    case "text":
    case "varchar":
    case "bpchar":
      return { is: "text", length: lengthIn(modifier) };
    case "char":
      return { is: "text", length: 1 };
    case "name":
      return { is: "text", length: 63 };
    case "timestamp":
    case "timestamptz":
    case "time":
      return { is: name, digits: modifier < 0 ? 6 : modifier };
    case "date":
    case "uuid":
      return { is: name };
    case "json":
    case "jsonb":
      return { is: "json" };
    case "bool":
      return { is: "boolean" };
    case "bytea":
      return { is: "bytes" };
    default:
      return { is: "other" };
  }
}

/** The sink gives each value of these one spelling. */
const EXACT_TYPES = ["int2", "int4", "int8", "text", "varchar", "uuid", "date", "bool", "bytea"];

export async function describeTable(client: pg.Client, name: TableName): Promise<Table | undefined> {
  const [found] = (await client.query<Record<string, string | null>>(DESCRIBE, [tableSql(name)])).rows;
  if (found === undefined) return undefined;
  const attributes: Attribute[] = JSON.parse(found.columns ?? "[]");
  const types = new Map((JSON.parse(found.types ?? "[]") as Type[]).map((type) => [type.id, type]));

  function resolve(id: number, modifier: number): { kind: Kind; name: string } {
    const type = types.get(id) as Type;
    if (type.base !== 0) return resolve(type.base, type.modifier);
    const kind: Kind =
      type.item === 0 ? kindOf(type.name, modifier) : { is: "array", of: resolve(type.item, modifier).kind };
    return { kind, name: type.name };
  }

  const columns = attributes.map(({ name, type, notNull, typeId, ...attribute }): Column => {
    const base = resolve(typeId, attribute.modifier);
    return {
      name,
      type,
      notNull,
      kind: base.kind,
      hasDefault: attribute.hasDefault || (types.get(typeId) as Type).hasDefault,
      generated: attribute.generated ?? undefined,
      comparesExactly: attribute.isDeterministic && EXACT_TYPES.includes(base.name),
    };
  });
  const keyed = attributes
    .filter(({ inKey }) => inKey !== null)
    .sort((a, b) => Number(a.inKey) - Number(b.inKey));
  return { name, columns, primaryKey: keyed.map((attribute) => attribute.name) };
}

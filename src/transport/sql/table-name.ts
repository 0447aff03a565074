import type { Dialect } from "./dialect.js";

/** The table's own name comes last, after its schema's if it has one. */
export type TableName = readonly string[];

const PART = '"(?:[^"\\0]|"")+"|[^".\\0]+';
const NAME = new RegExp(`^(?:(${PART})\\.)?(${PART})$`);

export const identifier = (name: string): string => `"${name.replaceAll('"', '""')}"`;

export const tableSql = (name: TableName): string => name.map(identifier).join(".");

/** SQL changes the case of ASCII letters only. */
export const foldCase = (name: string): string => name.replace(/[A-Z]+/g, (upper) => upper.toLowerCase());

/** Reads `orders`, `sales.orders` or `"Order Lines"`. Empty for what is no name. */
export function tableNameOf(target: string, { names }: Pick<Dialect, "names">): TableName {
  const parts = NAME.exec(target)?.slice(1) ?? [];
  return parts.flatMap((part: string | undefined) => {
    if (part === undefined) return [];
    if (part.startsWith('"')) return part.slice(1, -1).replaceAll('""', '"');
    return names.case === "folded" ? foldCase(part) : part;
  });
}

/** `room` is the bytes that must be left, for a name that is made from this one. */
export function badTableName(target: string, dialect: Dialect, room = 0): string | undefined {
  const name = tableNameOf(target, dialect);
  const { hasSchemas, maxBytes } = dialect.names;
  if (target === "") return "the table's name is missing";
  if (target.startsWith("//"))
    return `the address names a table, and the \`${dialect.scheme}\` section names its database`;
  if (name.length === 0 || (name.length > 1 && !hasSchemas)) {
    const forms = hasSchemas ? "TABLE or SCHEMA.TABLE" : "a table's name alone";
    return `it must be ${forms}, with a name that has a dot or a quote in double quotes`;
  }
  // The database would cut it short, and take it for any other that starts the same.
  const [schema, table] = name.length > 1 ? name : ["", ...name];
  if (Buffer.byteLength(schema ?? "") > maxBytes || Buffer.byteLength(table ?? "") > maxBytes - room)
    return `a name may have at most ${maxBytes - room} bytes`;
  return undefined;
}

/** A name without a schema is taken to be in `public`. */
export function isSameTable(a: TableName, b: TableName, { names }: Dialect): boolean {
  const keyOf = (name: TableName): string => {
    const whole = JSON.stringify(name.length === 1 ? ["public", ...name] : name);
    return names.case === "ignored" ? foldCase(whole) : whole;
  };
  return a.length > 0 && keyOf(a) === keyOf(b);
}

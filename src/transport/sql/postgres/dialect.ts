import type { Dialect } from "../dialect.js";
import { type ConnectionOptions, connectionOptions } from "./connection-options.js";

const LOOPBACK = ["127.0.0.1", "::1"];

const QUOTED = [
  /(?<![\w$])[eE]'(?:[^'\\]|\\[\s\S]|'')*'/,
  /'[^']*'|"[^"]*"/,
  /(?<![\w$])(?<tag>\$(?:[A-Za-z_\u0080-\uffff][\w\u0080-\uffff]*)?\$)[\s\S]*?\k<tag>/,
  /--[^\r\n]*|\/\*/,
];

export const postgres: Dialect<ConnectionOptions> = {
  scheme: "postgres",
  connection: connectionOptions,
  names: { case: "folded", hasSchemas: true, maxBytes: 63 },
  holdsNul: false,
  quoted: new RegExp(QUOTED.map(({ source }) => source).join("|")),
  placeholder: (number) => `$${number}`,
  placeOf({ url }) {
    const { PGHOST, PGPORT, PGDATABASE, PGUSER, PGOPTIONS } = process.env;
    const host = url.host ?? (PGHOST || "localhost");
    return JSON.stringify([
      LOOPBACK.includes(host) ? "localhost" : host,
      url.port ?? Number(PGPORT || 5432),
      url.database ?? (PGDATABASE || url.user || PGUSER),
      url.query.options ?? PGOPTIONS,
    ]);
  },
  userOf: ({ url }) => url.user ?? process.env.PGUSER,
  connect: async (connection, access) => new (await import("./database.js")).Postgres(connection, access),
};

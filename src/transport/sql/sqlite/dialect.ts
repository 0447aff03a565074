import { resolve } from "node:path";
import { z } from "zod";
import { timeout } from "../../../value/duration.js";
import type { Dialect } from "../dialect.js";

const connectionOptions = z.strictObject({
  path: z.string().min(1).describe("The database's file. It is made with the first table that Weir makes."),
  timeout: timeout
    .prefault("30s")
    .describe("How long to wait for another program's lock, before it is an outage."),
});
export type ConnectionOptions = z.infer<typeof connectionOptions>;

export const sqlite: Dialect<ConnectionOptions> = {
  scheme: "sqlite",
  connection: connectionOptions,
  names: { case: "ignored", hasSchemas: false, maxBytes: Number.POSITIVE_INFINITY },
  holdsNul: true,
  quoted: /'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]|--[^\n]*|\/\*[\s\S]*?\*\//,
  placeholder: () => "?",
  placeOf: ({ path }, folder) => resolve(folder, path),
  connect: async (connection, access) => new (await import("./database.js")).SqliteFile(connection, access),
};

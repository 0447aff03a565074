import type { z } from "zod";
import type { Database } from "./database.js";

/** What is known of a system before its driver is loaded. */
export interface Dialect<Connection = unknown> {
  readonly scheme: string;
  readonly connection: z.ZodType<Connection>;
  readonly names: {
    /** A name without quotes is in lower case, or else case never counts. */
    readonly case: "folded" | "ignored";
    readonly hasSchemas: boolean;
    readonly maxBytes: number;
  };
  readonly holdsNul: boolean;
  /** Matches each string, quoted name and comment of a query, and the start of a comment that can nest. */
  readonly quoted: RegExp;
  /** For the parameter with this number, from 1. */
  placeholder(number: number): string;
  /** The same for two connections to one database. It holds no credential. */
  placeOf(connection: Connection, folder: string): string;
  /** For a database that may show each user other tables or rows under one name. */
  userOf?(connection: Connection): string | undefined;
  connect(connection: Connection, access: Access): Promise<Database>;
}

export interface Access {
  /** The table's, for errors. */
  readonly address: string;
  readonly folder: string;
  readonly writes: boolean;
}

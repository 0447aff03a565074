import { z } from "zod";
import { duration, timeout } from "../../value/duration.js";

const column = z.string().min(1);

const incremental = z.strictObject({
  field: column.describe("The column that grows with each new or changed row, as an id or a time does."),
  start: z
    .union([z.string().min(1), z.number()])
    .optional()
    .describe("The least value of `field` to read. By default the first run reads every row."),
  lookback: z
    .union([z.number().positive(), duration.transform((ms) => ({ ms }))], {
      error: "must be a duration such as 5m for a time, or a number for a number",
    })
    .optional()
    .describe(
      "How far before the watermark a run starts, for rows that are committed late: a duration for a time, a number for a number.",
    ),
});

export const sourceOptions = z.strictObject({
  query: z
    .string()
    .regex(/\S/, "must not be empty")
    .optional()
    .describe("A SELECT to read in place of the table. `:name` binds a parameter of the run."),
  column: column.optional().describe("A column whose JSON is the whole message, in place of the row."),
  incremental: incremental.optional().describe("Read only the rows that earlier runs have not."),
  timeout: timeout
    .prefault("15m")
    .describe("How long PostgreSQL may work on the next batch of rows. SQLite has no such limit."),
});
export type SqlSourceOptions = z.infer<typeof sourceOptions>;

export const sinkOptions = z.strictObject({
  mode: z
    .enum(["insert", "upsert"])
    .default("insert")
    .describe("`upsert` updates the row that has a message's key, if there is one."),
  key: z
    .union([column.transform((name) => [name]), z.array(column).min(1)], {
      error: "must be a column's name, or a list of them",
    })
    .optional()
    .describe(
      "The columns that an upsert matches by, and a new table's primary key. By default the primary key.",
    ),
  column: column.optional().describe("A column that takes the whole message as JSON."),
  extra_fields: z
    .enum(["refuse", "ignore"])
    .default("refuse")
    .describe("What a field without a column does to its message. `ignore` stores the rest."),
  round: z
    .boolean()
    .default(false)
    .describe("Let PostgreSQL round a decimal or a time to its column's digits, in place of refusing it."),
  create: z
    .boolean()
    .optional()
    .describe("Make the table if it is missing. By default only a table of dead letters is made."),
});
export type SqlSinkOptions = z.infer<typeof sinkOptions>;

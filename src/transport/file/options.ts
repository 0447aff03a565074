import { z } from "zod";
import { csvOptions } from "../../codec/csv/options.js";
import { timeout } from "../../value/duration.js";
import { badSinkName, namesParts } from "../storage/names.js";
import type { Role, TransportContext } from "../transport.js";

/** Past this, a waiting batch would fail the health check and outlast a rebalance. */
const LONGEST_INTERVAL_MS = 60_000;

/** For files and objects alike. */
export const readingOptions = z.strictObject({
  incremental: z
    .boolean()
    .optional()
    .describe(
      "Read only the files or objects that no earlier run has delivered, and those that have changed.",
    ),
  arrays: z
    .enum(["items", "whole"])
    .optional()
    .describe(
      "Whether a JSON file that is one array holds a message for each item, or is one message. By default `whole` if the contract describes an array.",
    ),
  format: z
    .enum(["csv", "json"])
    .optional()
    .describe("What a text file holds. By default its content and its name decide."),
  ...csvOptions.shape,
});
export type ReadingOptions = z.infer<typeof readingOptions>;

export const sourceOptions = z.strictObject({
  follow: z.boolean().default(false).describe("Wait at the end of the file for more lines."),
  ...readingOptions.shape,
});
export type FileSourceOptions = z.infer<typeof sourceOptions>;

export const writingOptions = z.strictObject({
  replace: z
    .boolean()
    .optional()
    .describe(
      "Whether a run that reads its whole source replaces the file or object. By default it does, unless that is a local text file, which is appended to.",
    ),
  part_interval: timeout
    .refine((ms) => ms <= LONGEST_INTERVAL_MS, "must be at most 1m, as messages wait for it unacknowledged")
    .optional()
    .describe(
      "In a stream, the least time between two small parts of `to`, up to 1m. Messages wait for it unacknowledged.",
    ),
  escape_formulas: z
    .boolean()
    .optional()
    .describe("CSV: put `'` before a cell that a spreadsheet would run. Dead letters always get it."),
});
export type WritingOptions = z.infer<typeof writingOptions>;

export function writingRefusal(
  target: string,
  { replace, part_interval }: WritingOptions,
  role: Role,
): string | undefined {
  if (part_interval && role === "dlq")
    return "the valid messages of a batch would wait for its dead letters. Leave out part_interval";
  if (replace && role === "dlq") return "dead letters are never replaced. Leave out replace";
  if (replace && (namesParts(target) || target === "-"))
    return "replace needs the name of one file or object";
  return badSinkName(target);
}

/** Of a place that is not appended to: whether a run that reads its whole source replaces it, or adds a part. */
export const isReplaceable = (target: string, { replace }: WritingOptions): boolean =>
  replace !== false && !namesParts(target);

/** The same `to` also takes a replay, so this cannot be refused. */
export function warnIfNotReplaced(
  address: string,
  { replace }: WritingOptions,
  context: TransportContext,
): void {
  if (replace && context.extent !== "whole")
    context.events.warning(
      `${address} is added to and not replaced, as only a run that reads its whole source can replace it`,
    );
}

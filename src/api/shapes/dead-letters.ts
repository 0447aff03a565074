import { z } from "zod";
import { atMost, count, handle, paging, time, violation, word } from "./basics.js";

const cause = handle.optional().describe("The `id` of a cause in the summary.");

export const letterCause = z.object({
  id: z.string(),
  reason: z.string(),
  contract: z.string().nullable(),
  version: z.string().nullable(),
  code: z.string().nullable(),
  path: z.string().nullable().describe("As `items[].sku`."),
  rule: z.string().nullable(),
  message: z.string().describe("That of one dead letter with this cause."),
  count,
  first: time.nullable(),
  last: time.nullable(),
});
export type LetterCause = z.output<typeof letterCause>;

export const letterSummary = z.object({
  address: z.string(),
  total: count.describe("The dead letters that wait. One with several causes counts once here."),
  complete: z.boolean().describe("False when there were too many causes to keep, so counts may be too low."),
  warnings: z.array(z.string()),
  causes: z.array(letterCause).describe("The most frequent first."),
});
export type LetterSummary = z.output<typeof letterSummary>;

export const letterQuery = paging.extend({ cause });
export const runChoice = z.object({
  run: word
    .optional()
    .describe("The `id` of a run, whose parameters choose the `dlq`. Otherwise the defaults do."),
});
export const letterName = z.object({ route: word, id: word });

export const letter = z.object({
  id: z.string(),
  at: time.nullable(),
  reason: z.string(),
  contract: z.string().nullable(),
  version: z.string().nullable(),
  source: z.string().describe("Where the message stood, in words."),
  errors: z.array(violation),
});
export type Letter = z.output<typeof letter>;

export const openedLetter = letter.extend({
  replayed: z.boolean(),
  traceId: z.string().nullable(),
  params: z.record(z.string(), z.string()).describe("Those of the pipeline's run that rejected it."),
  view: z
    .string()
    .nullable()
    .describe("The redacted payload as JSON text, in which `errors` have their places."),
  withheld: z.string().nullable().describe("Why there is no view."),
});
export type OpenedLetter = z.output<typeof openedLetter>;

export const replayRequest = z
  .strictObject({
    dryRun: z.boolean().describe("Only judge them again. A real replay takes the write role."),
    cause,
    ids: atMost(1000, z.array(word).min(1).max(1000)).optional().describe("Only these dead letters."),
  })
  .meta({ examples: [{ dryRun: true }] });
export type ReplayRequest = z.input<typeof replayRequest>;

export const replayed = z.object({
  dryRun: z.boolean(),
  selected: count,
  passed: count.describe("Those that were forwarded, or would be."),
  failed: count.describe("Those that still break the contract, and stay dead letters."),
  skipped: count.describe("Those that cannot be replayed, such as one without its payload."),
  complete: z.boolean().describe("False when time ran out. Another replay goes on from there."),
  warnings: z.array(z.string()),
  causes: z.array(letterCause).describe("Why the failed ones fail now."),
});
export type Replayed = z.output<typeof replayed>;

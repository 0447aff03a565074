// What summary, list and replay give. `--json` and the REST API show these as they are, so the names are public.

import { z } from "zod";

const count = z.int().min(0);
const time = z.string().nullable();

export const WITHHELD = ["no_contract", "unreadable", "too_large", "truncated"] as const;

const errorView = z.object({
  path: z.string(),
  segments: z
    .array(z.union([z.string(), z.int()]))
    .nullable()
    .describe("The keys and indexes that lead to the place in `payload`; null if it is not in there."),
  expected: z.string(),
  actual: z.string(),
  code: z.string(),
  severity: z.enum(["error", "warning"]),
  message: z.string(),
  rule: z.string().optional(),
});
export type ErrorView = z.infer<typeof errorView>;

export const letterView = z.object({
  id: z.string(),
  route: z.string(),
  params: z.record(z.string(), z.string()).optional().describe("Those of the pipeline's run, if it had any."),
  contract: z.object({ name: z.string().nullable(), version: z.string().nullable() }),
  reason: z.string(),
  stage: z
    .string()
    .optional()
    .describe("On a route with transforms, what rejected it: `contract`, `transforms` or `output_contract`."),
  errors: z.array(errorView),
  source: z.object({
    address: z.string(),
    partition: count.optional(),
    offset: z.string().optional(),
    line: count.optional(),
    timestamp: z.string().optional(),
  }),
  timestamp: time.describe("When the message was rejected."),
  trace_id: z.string().nullable(),
  key: z.string().nullable(),
  headers: z.array(z.object({ name: z.string(), value: z.string().nullable() })),
  payload: z.unknown().describe("The event with personal data masked, as `payload_form` says."),
  payload_form: z
    .enum(["json", "text", "base64", "tombstone", "withheld"])
    .describe("`text` and `base64` are for bytes that are not JSON. With the last two, `payload` is null."),
  withheld: z.enum(WITHHELD).optional().describe("Why the payload is not shown."),
  replayed: z.boolean(),
});
export type LetterView = z.infer<typeof letterView>;

const passedOver = z.object({
  replayed: count.describe("Dead letters that an earlier replay delivered."),
  duplicates: count.describe("Further copies of a dead letter."),
  filtered: count.describe("Dead letters that the filters leave out."),
  other_routes: count.describe("Dead letters of other routes that share the queue."),
  other_params: count.describe(
    "In a replay: dead letters of runs whose parameters shaped records otherwise.",
  ),
  foreign: count.describe(
    "Messages that are not dead letters, are damaged, or are in a later release's format.",
  ),
});
export type PassedOver = z.infer<typeof passedOver>;

const read = {
  queue: z.string().describe("The address that was read."),
  total: count.describe("The dead letters that match."),
  passed_over: passedOver,
  warnings: z.array(z.string()),
};

const group = z.object({
  values: z
    .record(z.string(), z.string().nullable())
    .describe("What its dead letters share. A cause is `contract`, `version`, `path`, `code` and `rule`."),
  count,
  share: z.number().describe("Of `total`. A dead letter with several causes is in several groups."),
  first_seen: time,
  last_seen: time,
  example: letterView,
});
export type Group = z.infer<typeof group>;

const groups = {
  groups: z.array(group).describe("Largest first."),
  approximate: z.boolean().describe("There were too many groups to keep, so counts may be too low."),
};

export const summary = z.object({ ...read, ...groups });
export type Summary = z.infer<typeof summary>;

export const page = z.object({
  ...read,
  dead_letters: z.array(letterView).describe("Newest first."),
  next: z.string().nullable().describe("The cursor of the next page; null on the last."),
});
export type Page = z.infer<typeof page>;

export const replayProgress = z.object({
  total: read.total,
  replayed: count.describe("Delivered, or in a dry run, would be."),
  changed: count.describe(
    "Those of `replayed` that a coercion, a default, a transform or the patch changed.",
  ),
  filtered: count
    .optional()
    .describe("On a route with transforms: valid now, and done with, but kept from the sink."),
  still_failing: count,
  refused: count.describe("Valid now, but refused by the sink."),
  patch_failed: count,
  truncated: count.describe("Stored without their payload, so they cannot be replayed."),
  passed_over: passedOver,
  done: z.number().nullable().describe("The share of the queue that has been read, from 0 to 1, if known."),
  waiting: z.string().nullable().describe("The failure that the replay is waiting out."),
});
export type ReplayProgress = z.infer<typeof replayProgress>;

export const replayResult = replayProgress.omit({ done: true, waiting: true }).extend({
  queue: read.queue,
  to: z.string(),
  dry_run: z.boolean(),
  stopped: z.boolean().describe("It was told to stop before the end."),
  warnings: read.warnings,
  groups: groups.groups.describe("Why those that stay failed this time, by cause."),
  approximate: groups.approximate,
});
export type ReplayResult = z.infer<typeof replayResult>;

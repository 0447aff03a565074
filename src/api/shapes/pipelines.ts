import { z } from "zod";
import { atMost, sourceProblem, word } from "./basics.js";
import { run, runBrief } from "./runs.js";

export const pipelineName = z.object({ pipeline: word });

const parameter = z.object({
  name: z.string(),
  default: z.string().nullable().describe("Null for one that must be given."),
  pattern: z.string().nullable(),
  description: z.string().nullable(),
  secret: z.boolean().describe("Its name is that of a credential, so no answer shows its value."),
});

export const pipelineSummary = z.object({
  name: z.string(),
  description: z.string().nullable(),
  from: z.string().nullable().describe("An address as it is written, without credentials."),
  to: z.string().nullable(),
  dlq: z.string().nullable(),
  incremental: z.boolean().describe("Whether its source keeps a watermark."),
  params: z.array(parameter),
  problems: z.array(z.string()).describe("What keeps it from running, such as a variable that is not set."),
  lastRun: runBrief.nullable().describe("The newest that was not a dry run."),
  running: z.string().nullable().describe("The id of the run that goes on."),
});
export type PipelineSummary = z.output<typeof pipelineSummary>;

export const pipeline = pipelineSummary.extend({
  file: z.string().describe("The file or folder that holds it."),
  source: z.string().describe("Its YAML, with no variable filled in."),
  masked: z.boolean().describe("Whether `${REDACTED}` stands for a secret in `source`."),
  lastRun: run.nullable().describe("The newest that was not a dry run."),
  watermark: z.string().nullable().describe("Where the last run left an incremental source."),
});
export type Pipeline = z.output<typeof pipeline>;

export const startRequest = z
  .strictObject({
    params: atMost(100, z.record(word, z.string().max(1024)))
      .optional()
      .describe("Values for the parameters that the pipeline declares."),
    dryRun: z.boolean().optional().describe("Read, judge and transform, but write nothing."),
    limit: z.int().min(1).optional().describe("The most records that a dry run reads."),
    fullRefresh: z.boolean().optional().describe("Read from the start, whatever the watermark."),
  })
  .nullish()
  .meta({ examples: [{ dryRun: true }] });
export type StartRequest = NonNullable<z.output<typeof startRequest>>;

export const checkRequest = z
  .strictObject({ source: z.string().max(100_000).describe("One pipeline, as YAML.") })
  .meta({ examples: [{ source: "name: users\nfrom: file:users.csv\nto: file:users.jsonl\n" }] });

export const pipelineChecked = z.object({ valid: z.boolean(), problems: z.array(sourceProblem) });
export type PipelineChecked = z.output<typeof pipelineChecked>;

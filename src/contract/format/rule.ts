import { z } from "zod";
import { share } from "./quality.js";

export const rule = z
  .strictObject({
    name: z.string().min(1).describe("Names the rule in violations and metrics."),
    sql: z.string().min(1).optional().describe("A SQL predicate on the message's fields."),
    cel: z.string().min(1).optional().describe("A CEL expression on message, headers and key."),
    severity: z
      .enum(["error", "warning"])
      .default("error")
      .describe("An error makes the message invalid. With a warning it is forwarded and counted."),
    mostly: share.optional().describe("A threshold: the share of the quality window that must pass."),
    description: z.string().optional().describe("Why the rule is there."),
    message: z.string().min(1).optional().describe("The violation's message, in place of Weir's own."),
  })
  .refine(({ sql, cel }) => sql !== undefined || cel !== undefined, 'needs "sql" or "cel"')
  .refine(({ sql, cel }) => sql === undefined || cel === undefined, 'takes "sql" or "cel", not both');

export type RuleDefinition = z.output<typeof rule>;

// What many requests and answers are made of. This folder imports only zod, so that a browser's code can use its types.

import { z } from "zod";

/** Room for the deepest message that `limits` can allow, inside a request. */
export const BODY_DEPTH = 1002;

/** A name or a word to look for. Databases refuse a NUL, and no name holds a control character. */
export const word = z
  .string()
  .min(1)
  .max(256)
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it refuses
  .regex(/^[^\x00-\x1f]*$/, "must hold no control character");

/** What one answer gives for a later request to name. */
export const handle = z
  .string()
  .min(1)
  .max(4096)
  .regex(/^[!-~]*$/, "must be as an earlier answer gave it");

/** For each list or mapping in a request. zod would otherwise make an issue of each of a million wrong entries. */
export const atMost = <Schema extends z.ZodType>(most: number, schema: Schema) =>
  z.preprocess((given: z.input<Schema>, context) => {
    const size = Array.isArray(given)
      ? given.length
      : typeof given === "object"
        ? Object.keys(given ?? {}).length
        : 0;
    if (size > most) context.addIssue({ code: "custom", message: `must have at most ${most} entries` });
    return given;
  }, schema);

export const time = z.string().describe("In RFC 3339, in UTC.");
export const timeOf = (milliseconds: number): string => new Date(milliseconds).toISOString();
export const count = z.number();
export const share = z.number().nullable().describe("From 0 to 1; null when there was nothing to measure.");

export const paging = z.object({
  limit: z.coerce.number().int().min(1).max(200).default(50).describe("The most items to give."),
  cursor: handle.optional().describe("The `next` of the page before."),
});
export type Paging = z.output<typeof paging>;

export const narrowing = paging.extend({
  contract: word.optional().describe("Only those of this contract."),
  route: word.optional().describe("Only those of this route."),
});

export const pageOf = <Item extends z.ZodType>(item: Item) =>
  z.object({
    items: z.array(item),
    next: z.string().nullable().describe("The `cursor` of the next page; null on the last."),
  });
export interface Page<Item> {
  items: Item[];
  next: string | null;
}

export const contractId = z.object({ name: z.string(), version: z.string() });

export const place = z
  .object({
    start: count.describe("An index into the text, in UTF-16 units."),
    end: count.describe("The index after the last."),
    line: count,
    column: count,
  })
  .describe(
    "The value at fault, or the opening bracket of what lacks a field. Lines and columns count from 1.",
  );
export type Place = z.output<typeof place>;

export const violation = z.object({
  path: z.string(),
  expected: z.string(),
  actual: z.string(),
  code: z.string(),
  severity: z.enum(["error", "warning"]),
  message: z.string(),
  rule: z.string().optional(),
  place: place.optional(),
});
export type PlacedViolation = z.output<typeof violation>;

export const sourceProblem = z
  .object({
    message: z.string(),
    file: z.string().optional(),
    line: count.optional(),
    column: count.optional(),
    details: z
      .array(z.string())
      .readonly()
      .optional()
      .describe("Lines that show it, such as a breaking change."),
  })
  .describe("Something wrong in a contract's text. Lines and columns count from 1.");
export type SourceProblem = z.output<typeof sourceProblem>;

export const problem = z
  .object({
    type: z.string(),
    title: z.string(),
    status: count,
    code: z.string().describe("A word for programs, such as `not_found`."),
    detail: z.string().describe("The cause, for people."),
    problems: z.array(sourceProblem).optional(),
  })
  .meta({ id: "Problem", description: "An error, as in RFC 9457." });
export type ProblemDetails = z.output<typeof problem>;

import { z } from "zod";
import { ON_VIOLATION } from "../pipeline/summary.js";
import { timeout } from "../value/duration.js";
import { nameOption, routeOptions } from "./route-options.js";

/** A route under `routes` is a run too, if its source ends by itself. */
export const runOptions = routeOptions.extend({
  on_violation: z
    .enum(ON_VIOLATION)
    .default("dlq")
    .describe(
      "`halt` stops at the first bad message. `collect` makes the rejected records the result of a run.",
    ),
  give_up_after: timeout
    .optional()
    .describe("How long a run waits for a system that is down: 5m, and from standard input for ever."),
});
export type RunOptions = z.infer<typeof runOptions>;

const parameterKeys = {
  default: z.string().optional().describe("Its value when none is given. Without one, it must be given."),
  pattern: z.string().optional().describe("A regular expression that the whole value must match."),
  description: z.string().optional().describe("What it is for."),
};
const parameterOptions = z.strictObject(parameterKeys, {
  error: ({ code }) =>
    code === "invalid_type" ? "must be a mapping, such as { default: VALUE }" : undefined,
});

const paths = z.union([z.string().min(1), z.array(z.string().min(1)).min(1)]);

export const pipelineOptions = runOptions.omit({ paused: true }).extend({
  name: nameOption.describe("Names its runs, metrics and watermark, and a stream's consumer group."),
  description: z.string().optional().describe("What it is for."),
  params: z
    .record(
      z.string().regex(/^[A-Za-z]\w{0,63}$/, "must be a letter, then letters, digits and underscores"),
      parameterOptions.nullable(),
    )
    .optional()
    .describe("Its parameters, by name. `${name}` fills one in, and `:name` binds it in SQL."),
});

/** An entry of `pipelines`, whose keys may stand in other files. */
export const pipelineEntry = z.union([
  z.string().min(1),
  pipelineOptions.partial({ name: true, from: true }).extend({
    files: paths.optional().describe("Files or folders that hold more of its keys."),
  }),
]);
export const filesOption = z.looseObject({ files: paths.optional() });

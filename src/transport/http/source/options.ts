import { z } from "zod";
import { timeout } from "../../../value/duration.js";
import { tlsOptions } from "../../tls.js";
import { httpSinkOptions } from "../options.js";
import { authOptions } from "./auth-options.js";
import { incrementalOptions } from "./incremental/options.js";
import { refuser, scalar } from "./option-parts.js";
import { pagingOptions } from "./paging/options.js";
import { keysOf, listPath } from "./path.js";

const MIB = 1024 * 1024;
const PERIOD_MS: Readonly<Record<string, number>> = { s: 1000, m: 60_000, h: 3_600_000 };
const RATE_HINT = "must be a number of requests for each second, minute or hour, as 10/s, 100/m or 5000/h";

/** Reads `10/s` as the milliseconds between two requests. */
const rate = z
  .string(RATE_HINT)
  .regex(/^[1-9]\d* ?\/ ?[smh]$/, RATE_HINT)
  .transform((given) => (PERIOD_MS[given.slice(-1)] as number) / Number.parseInt(given, 10));

const plain = z.strictObject({
  method: z.enum(["GET", "POST"]).optional().describe("`POST` if there is a `body`, else `GET`."),
  query: z
    .record(z.string(), z.union([...scalar.options, z.array(scalar)]))
    .default({})
    .describe("Query parameters, which Weir encodes. A list repeats its parameter."),
  headers: httpSinkOptions.shape.headers.describe("Headers for every request."),
  body: z.record(z.string(), z.unknown()).optional().describe("What to post, as JSON."),
  auth: authOptions.optional().describe("How requests are signed in."),
  records: listPath
    .optional()
    .describe(
      "The path of the list of records in an answer. By default the answer is the list, or one record.",
    ),
  format: z
    .enum(["json", "jsonl"])
    .optional()
    .describe("What an answer holds. By default its type and content decide."),
  paging: pagingOptions.optional().describe("How to get the pages after the first."),
  incremental: incrementalOptions.optional().describe("Asks only for what is new since the last run."),
  timeout: timeout.prefault("60s").describe("How long one request may take, to the end of its answer."),
  attempts: z
    .int()
    .min(1)
    .default(10)
    .describe("The run fails after this many failed requests for one page."),
  max_retry_after: timeout
    .refine((ms) => ms <= (PERIOD_MS.h as number), "must be at most 1h")
    .prefault("15m")
    .describe("The run fails at once if `Retry-After` asks for a longer wait."),
  rate_limit: rate
    .optional()
    .describe("The most requests to send, evenly spaced, as `10/s`, `100/m` or `5000/h`."),
  max_page_bytes: z
    .int()
    .min(1)
    .max(1024 * MIB)
    .default(64 * MIB)
    .describe("The largest answer, before and after it is unpacked."),
});
const secure = plain.extend({ tls: tlsOptions.optional().describe("Certificates to trust and to present.") });
export type SourceOptions = z.output<typeof secure>;

export const carrierOf = (options: Pick<SourceOptions, "body">, given: "query" | "body" | undefined) =>
  given ?? (options.body ? "body" : "query");

function refuseContradictions(options: SourceOptions, context: z.RefinementCtx): void {
  const refuse = refuser(context);
  const { body, paging, incremental } = options;
  if (options.method === "GET" && body) refuse("cannot go with method GET", "body");
  if (options.format === "jsonl" && options.records !== undefined)
    refuse("has no use with JSON Lines, where each line is a record", "records");
  for (const [section, given, params] of [
    ["paging", paging?.in, { param: paging?.param, size_param: paging?.size_param }],
    ["incremental", incremental?.in, { param: incremental?.param }],
  ] as const) {
    if (carrierOf(options, given) !== "body") continue;
    if (!body) refuse("needs a body, which may be {}", section, "in");
    for (const [key, param] of Object.entries(params))
      if (param && !keysOf(param))
        refuse("must be a path in the body, such as variables.after", section, key);
  }
}

export const httpSourceOptions = plain.superRefine(refuseContradictions);
export const httpsSourceOptions = secure.superRefine(refuseContradictions);

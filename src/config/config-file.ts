// What weir.yaml may hold. Each transport brings the options of its own section and addresses.

import { z } from "zod";
import { channelOptions } from "../notify/options.js";
import { registryOptions } from "../registry/options.js";
import { followOptions, storeOptions } from "../store/options.js";
import { LOG_LEVELS } from "../telemetry/log-levels.js";
import { TRANSPORTS } from "../transport/transports.js";
import { timeout } from "../value/duration.js";
import { DEFAULT_LIMITS } from "../value/limits.js";
import { apiOptions } from "./api-options.js";
import { pipelineEntry, runOptions } from "./pipeline-options.js";
import { nameOption } from "./route-options.js";

/** Past this, checking a recursive schema could overflow the stack. */
const DEEPEST = 1000;
const LARGEST = 256 * 1024 * 1024;

export const CONNECTION_SECTIONS = new Map(
  TRANSPORTS.flatMap(({ connection }) =>
    connection ? [[connection.section, connection.options] as const] : [],
  ),
);

export const limitOptions = z
  .strictObject({
    max_bytes: z
      .int()
      .min(1)
      .max(LARGEST)
      .default(DEFAULT_LIMITS.maxBytes)
      .describe("The largest message that is judged."),
    max_depth: z
      .int()
      .min(1)
      .max(DEEPEST)
      .default(DEFAULT_LIMITS.maxDepth)
      .describe("The deepest nesting that is judged."),
    max_errors: z
      .int()
      .min(1)
      .default(DEFAULT_LIMITS.maxErrors)
      .describe("The most violations reported for one message."),
  })
  .transform(({ max_bytes, max_depth, max_errors }) => ({
    maxBytes: max_bytes,
    maxDepth: max_depth,
    maxErrors: max_errors,
  }));

export const httpOptions = z.strictObject({
  host: z
    .string()
    .min(1)
    .default("127.0.0.1")
    .describe("The address of metrics, health, the API and the console."),
  port: z.int().min(0).max(65_535).default(9464).describe("Its port; 0 takes any free one."),
  api: apiOptions.prefault({}),
});

/** Connections and addresses are checked later, by the transport that they belong to. */
export const configFile = z.strictObject({
  weir: z
    .literal(1, "must be 1: this file is for a later release of Weir")
    .default(1)
    .describe("The version of this format."),
  contracts: z
    .string()
    .min(1)
    .default("./contracts")
    .describe("A folder, file or URL of contracts, or a store or Weir server to follow."),
  concepts: z
    .union([z.string().min(1), z.array(z.string().min(1))])
    .optional()
    .describe("Files or folders of concept schemes that are not in the contracts folder."),
  extensions: z
    .string()
    .optional()
    .describe("A module that exports `coercions`, `validations` or `formats`."),
  namespace: nameOption.default("weir").describe("The prefix of consumer groups and transactional ids."),
  ...Object.fromEntries([...CONNECTION_SECTIONS.keys()].map((section) => [section, z.unknown().optional()])),
  connections: z
    .record(z.string(), z.unknown())
    .default({})
    .describe("More clusters, by name. Each takes the keys of its system's section."),
  schema_registry: registryOptions.optional().describe("The Schema Registry that framed messages refer to."),
  store: storeOptions.optional().describe("The store that the API publishes to, and that keeps the history."),
  follow: followOptions.prefault({}),
  http: httpOptions.prefault({}),
  log: z
    .strictObject({ level: z.enum(LOG_LEVELS).default("info").describe("The least that is logged.") })
    .prefault({}),
  limits: limitOptions.prefault({}),
  shutdown_timeout: timeout.prefault("25s").describe("How long a stop may take, batches in flight included."),
  stuck_after: timeout.prefault("5m").describe("How long a batch may stand still before `/healthz` fails."),
  notify: z.array(channelOptions).default([]).describe("Where to send notices of breaches."),
  routes: z.array(runOptions).default([]),
  pipelines: z
    .array(pipelineEntry)
    .optional()
    .describe("Routes that run when asked, and end. Each is a mapping, or the path of a file or folder."),
});
/** Pipelines are read apart, as each is checked only once it has its parameters.  */
export type ConfigFile = Omit<z.infer<typeof configFile>, "pipelines">;

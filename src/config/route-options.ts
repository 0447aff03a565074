import semver from "semver";
import { z } from "zod";
import { ENVELOPE_NAMES } from "../codec/envelopes/index.js";
import { type ContractRange, ENCODINGS, type TypeSource } from "../route/policy.js";
import { stepOptions } from "../route/transforms/options.js";
import type { Start } from "../transport/transport.js";
import { timeout } from "../value/duration.js";

const TIME_WITH_OFFSET = z.iso.datetime({ offset: true });

/** A string that `read` turns into something, or answers undefined for. */
function written<T>(read: (text: string) => T | undefined, message: string) {
  return z.string().transform((text, context): T => {
    const value = read(text);
    if (value === undefined) context.addIssue({ code: "custom", message });
    return value as T;
  });
}

export function parseContractRange(text: string): ContractRange | undefined {
  const [, name, range = "*"] = /^([^@\s]+)(?:@(.+))?$/.exec(text.trim()) ?? [];
  return name !== undefined && semver.validRange(range) !== null ? { name, range } : undefined;
}

function parseFieldPath(text: string): string[] | undefined {
  const path = text.split(".");
  return path.includes("") ? undefined : path;
}

function parseTypeSource(text: string): TypeSource | undefined {
  if (text === "routing_key" || text === "schema_name") return { kind: text };
  const [, kind, name = ""] = /^(field|header):\s*(.+)$/.exec(text) ?? [];
  if (kind === "header") return { kind, name };
  const path = parseFieldPath(name);
  return path && { kind: "field", path };
}

function parseStart(text: string): Start | undefined {
  if (text === "earliest" || text === "latest") return text;
  if (/^group:./.test(text)) return { group: text.slice("group:".length) };
  return TIME_WITH_OFFSET.safeParse(text).success ? { time: Math.max(0, Date.parse(text)) } : undefined;
}

export const nameOption = z
  .string()
  .regex(/^\w[\w.-]{0,199}$/, "must be up to 200 letters, digits, dots, dashes and underscores");

const contractRange = written(parseContractRange, "must be NAME or NAME@RANGE, such as orders@^1");

const FIELD_PATH = "must be a field's path, such as meta.version";
const fieldPath = written(parseFieldPath, FIELD_PATH);
const fieldName = z.string().refine(parseFieldPath, FIELD_PATH);
const scalar = z.union([z.string(), z.number(), z.boolean(), z.null()]);

const contractsByType = z.strictObject({
  by: written(parseTypeSource, "must be field:NAME, header:NAME, routing_key or schema_name").describe(
    "Where a message names its type.",
  ),
  map: z
    .record(z.string(), contractRange)
    .refine((map) => Object.keys(map).length > 0, "must have at least one type")
    .transform((map) => new Map(Object.entries(map)))
    .describe("The contract for each type."),
  otherwise: z.enum(["dlq", "forward"]).default("dlq").describe("What becomes of a message of another type."),
});

/** The rest of the long form's keys are its transport's. */
const address = z.union([
  z.string(),
  z.looseObject({ address: z.string(), connection: z.string().optional() }),
]);
export type AddressOptions = z.infer<typeof address>;

export const routeOptions = z.strictObject({
  name: nameOption.describe("Names the route's metrics and consumer group. Renaming it starts a new group."),
  contract: z
    .union([contractRange, contractsByType])
    .optional()
    .describe("`NAME@RANGE`, a registry's `subject:NAME`, or a contract for each type of event."),
  transforms: z
    .array(stepOptions)
    .optional()
    .describe("Steps that change or filter each valid record, in order."),
  output_contract: contractRange.optional().describe("A contract for each record after the transforms."),
  key_contract: contractRange.optional().describe("A contract for each message's key."),
  encoding: z
    .enum(ENCODINGS)
    .default("auto")
    .describe(
      "How bytes are read: as `json`, in the `registry`'s framing, or as the contract's `bare` Avro or Protobuf.",
    ),
  from: address.describe("Where messages come from."),
  to: address.optional().describe("Where valid messages go."),
  dlq: address.optional().describe("Where the rest go."),
  mode: z
    .enum(["enforce", "observe"])
    .default("enforce")
    .describe("`observe` counts violations and forwards everything."),
  paused: z.boolean().default(false).describe("Take no messages."),
  delivery: z
    .enum(["at-least-once", "exactly-once"])
    .default("at-least-once")
    .describe("`exactly-once` is for routes within one Kafka cluster."),
  start: written(parseStart, "must be earliest, latest, group:NAME, or a time such as 2026-01-05T10:00:00Z")
    .prefault("earliest")
    .describe("Where a new consumer group begins: `earliest`, `latest`, a time, or `group:NAME`."),
  on_violation: z
    .enum(["dlq", "halt"])
    .default("dlq")
    .describe("`halt` stops a partition at its first bad message."),
  tombstones: z
    .enum(["forward", "reject"])
    .optional()
    .describe("By default forwarded from Kafka to Kafka if they have a key, and otherwise rejected."),
  version_field: fieldPath.optional().describe("The field in which a message names its contract's version."),
  default_version: z.string().optional().describe("The version for a message that names none."),
  shadow: z
    .union([contractRange, z.array(contractRange)])
    .optional()
    .describe(
      "A coming version, as `orders@1.3.0`, whose verdicts are only counted. A list takes one for each contract.",
    ),
  envelope: z
    .enum(ENVELOPE_NAMES)
    .optional()
    .describe("The wrapper around each event. The contract describes what is inside."),
  payload_path: fieldPath.optional().describe("The field that holds the event, in a wrapper of your own."),
  skip_when: z
    .record(fieldName, z.union([scalar, z.array(scalar).min(1)]))
    .refine((fields) => Object.keys(fields).length > 0, "must name at least one field")
    .optional()
    .describe("Forward a message unjudged when each of these fields has this value, or one of these."),
  on_unknown_version: z
    .enum(["dlq", "wait"])
    .default("dlq")
    .describe("`wait` holds a message of an unknown version while contracts roll out."),
  unknown_version_timeout: timeout.prefault("5m").describe("How long `wait` waits for each unknown version."),
});
export type RouteOptions = z.infer<typeof routeOptions>;

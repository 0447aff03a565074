import { z } from "zod";
import { timeout } from "../../value/duration.js";
import { tlsOptions } from "../tls.js";
import { COMPRESSIONS } from "./compression/index.js";
import { mskOptions, oauthOptions } from "./tokens/index.js";

const BROKER = /^(?:\[([\da-fA-F:.]+)\]|([\w.-]+))(?::(\d{1,5}))?$/;
const DEFAULT_PORT = 9092;

export interface BrokerAddress {
  readonly host: string;
  readonly port: number;
}

export const nameOf = ({ host, port }: BrokerAddress): string =>
  `${host.includes(":") ? `[${host}]` : host}:${port}`;

/** One string may list several, as an environment variable must. */
const brokers = z.union([z.string(), z.array(z.string())]).transform((given, context): BrokerAddress[] => {
  const addresses = [given]
    .flat()
    .flatMap((text) => text.split(","))
    .map((text) => {
      const [, ipv6, host = ipv6 ?? "", port = DEFAULT_PORT] = BROKER.exec(text.trim()) ?? [];
      return { host, port: Number(port) };
    });
  if (
    addresses.length === 0 ||
    addresses.some(({ host, port }) => host === "" || port < 1 || port > 65_535)
  ) {
    context.addIssue({ code: "custom", message: "must be one or more HOST:PORT, such as localhost:9092" });
  }
  return addresses;
});

const passwordOptions = z
  .strictObject({
    mechanism: z.enum(["plain", "scram-sha-256", "scram-sha-512"]).describe("How the password is checked."),
    username: z.string().min(1).describe("The user to sign in as."),
    password: z.string().optional().describe("The user's password."),
    password_file: z.string().optional().describe("A file that holds the password, read at each sign-in."),
  })
  .refine((sasl) => (sasl.password === undefined) !== (sasl.password_file === undefined), {
    message: "needs password or password_file, and not both",
  });

export const connectionOptions = z.strictObject({
  brokers: brokers.describe("The brokers to ask first, as HOST:PORT."),
  client_id: z.string().default("weir").describe("The name that brokers log, and apply quotas to."),
  tls: z.union([z.boolean(), tlsOptions]).default(false).describe("`true`, or the certificates to use."),
  sasl: z
    .discriminatedUnion("mechanism", [passwordOptions, oauthOptions, mskOptions])
    .optional()
    .describe("How to sign in."),
  rack: z.string().optional().describe("This replica's rack or zone, to fetch from a broker in it."),
  create_topics: z.boolean().default(false).describe("Create missing topics, with the brokers' defaults."),
  connect_timeout: timeout.prefault("10s").describe("How long to wait for a connection and its sign-in."),
  request_timeout: timeout.prefault("30s").describe("How long to wait for a broker's answer."),
});
export type ConnectionOptions = z.infer<typeof connectionOptions>;

const create = z
  .union([
    z.boolean(),
    z.strictObject({
      partitions: z
        .int()
        .min(1)
        .max(100_000)
        .optional()
        .describe("How many partitions; the brokers' default if left out."),
      replicas: z
        .int()
        .min(1)
        .max(100)
        .optional()
        .describe("How many copies of each; the brokers' default if left out."),
    }),
  ])
  .optional()
  .describe("Create the topic if it is missing: `true`, or its `partitions` and `replicas`.");
export type Create = z.infer<typeof create>;

export const sourceOptions = z.strictObject({
  isolation: z
    .enum(["read_committed", "read_uncommitted"])
    .default("read_committed")
    .describe("Whether to leave out what an aborted transaction wrote."),
  on_missed: z
    .enum(["halt", "continue"])
    .default("halt")
    .describe("What to do when retention has deleted messages that the route had not read."),
  session_timeout: timeout.prefault("15s").describe("How long the group waits for a replica that has died."),
  rebalance_timeout: timeout.prefault("60s").describe("How long a rebalance waits for batches in flight."),
  create,
});
export type SourceOptions = z.infer<typeof sourceOptions>;

export const sinkOptions = z.strictObject({
  compression: z.enum(COMPRESSIONS).default("none").describe("How to compress what Weir writes."),
  create,
});
export type SinkOptions = z.infer<typeof sinkOptions>;

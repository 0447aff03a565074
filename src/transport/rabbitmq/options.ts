import { z } from "zod";
import { TEXT_PROPERTIES } from "./properties.js";

export const MAX_NAME_BYTES = 255;

const name = z
  .string()
  .refine((text) => Buffer.byteLength(text) <= MAX_NAME_BYTES, `must be at most ${MAX_NAME_BYTES} bytes`);

const routingKeys = z.array(name).min(1);

const declareQueue = z
  .enum(["classic", "quorum"])
  .optional()
  .describe("Creates a durable queue of this type if there is none.");

const reading = {
  prefetch: z.int().min(1).max(65_535).default(256).describe("The most messages that Weir holds at once."),
  key_from: z
    .enum(["routing_key", "message_id", "correlation_id"])
    .optional()
    .describe("The property that is the message's key, in place of the header `weir-key`."),
  copy_properties: z
    .array(z.enum(["exchange", "routing_key", "priority", ...TEXT_PROPERTIES]))
    .default([])
    .describe("Properties to copy into `weir-amqp-*` headers, for a sink that has no properties."),
};

const writing = {
  max_in_flight: z.int().min(1).default(256).describe("The most messages of an origin that await a confirm."),
};

export const queueSourceOptions = z.strictObject({
  ...reading,
  declare: declareQueue,
  delivery_limit: z
    .union([z.int().min(1), z.literal("none")], "must be a whole number above 0, or none")
    .default(20)
    .describe("A quorum queue's delivery limit, which AMQP does not tell. Weir halts before it is reached."),
  bind: z
    .array(z.strictObject({ exchange: name.min(1), routing_keys: routingKeys }))
    .default([])
    .describe("Binds the queue to these exchanges."),
});

export const tapOptions = z.strictObject({
  ...reading,
  routing_keys: routingKeys.default(["#"]).describe("What to copy. A direct exchange needs each key named."),
  max_length: z.int().min(1).default(10_000).describe("The most copies that wait. The oldest are dropped."),
  allow_loss: z.boolean().default(false).describe("Lets a route with a `to` read from a tap."),
});

export const queueSinkOptions = z.strictObject({
  ...writing,
  declare: declareQueue,
  delivery_limit: z
    .literal("none", "must be none, or left out")
    .optional()
    .describe(
      "On a `dlq`, `none` says that the queue has no delivery limit, so that `weir dlq` may read it.",
    ),
});

export const exchangeSinkOptions = z.strictObject({
  ...writing,
  declare: z
    .enum(["direct", "topic", "fanout", "headers"])
    .optional()
    .describe("Creates a durable exchange of this type if there is none."),
  routing_key: name.optional().describe("For every message, in place of its own routing key or key."),
  unroutable: z
    .enum(["wait", "reject"])
    .default("wait")
    .describe("When no queue is bound for a message: wait until one is, or dead-letter it."),
});

export type QueueSourceOptions = z.infer<typeof queueSourceOptions>;
export type TapOptions = z.infer<typeof tapOptions>;
export type ReadingOptions = Pick<TapOptions, keyof typeof reading> &
  Partial<Pick<QueueSourceOptions, "delivery_limit">>;
export type QueueSinkOptions = z.infer<typeof queueSinkOptions>;
export type ExchangeSinkOptions = z.infer<typeof exchangeSinkOptions>;

import type { Endpoint, Transport } from "../transport.js";
import { type ConnectionOptions, connectionOptions, isSameBroker } from "./connection-options.js";
import {
  type ExchangeSinkOptions,
  exchangeSinkOptions,
  MAX_NAME_BYTES,
  type QueueSinkOptions,
  type QueueSourceOptions,
  queueSinkOptions,
  queueSourceOptions,
  type TapOptions,
  tapOptions,
} from "./options.js";

type AnyEndpoint = Endpoint<unknown, ConnectionOptions>;

const connection = { section: "rabbitmq", options: connectionOptions };
const sources = () => import("./sources.js");
const sinks = () => import("./sinks.js");

function badName({ target }: AnyEndpoint): string | undefined {
  if (target === "") return "the name is missing";
  if (/^(amqps?:)?\/\//i.test(target)) return "this takes a name; the broker's URL goes in rabbitmq.url";
  return Buffer.byteLength(target) > MAX_NAME_BYTES
    ? `a name has at most ${MAX_NAME_BYTES} bytes`
    : undefined;
}

/** A URL is refused as a name, and the refusal must not show its password. */
const printableAs = (scheme: string) => (target: string) => `${scheme}:${target.replace(/\/\/.*@/s, "//")}`;

const isSamePlace = (sink: AnyEndpoint, source: AnyEndpoint): boolean =>
  sink.scheme === source.scheme &&
  sink.target === source.target &&
  isSameBroker(sink.connection, source.connection);

/** Whether a queue's `bind` would catch what an exchange sink publishes. Wildcards are not worked out. */
function isBoundTo(sink: Endpoint<ExchangeSinkOptions, ConnectionOptions>, source: AnyEndpoint): boolean {
  if (source.scheme !== rabbitmqQueue.scheme || !isSameBroker(sink.connection, source.connection))
    return false;
  const key = sink.options.routing_key;
  return (source.options as QueueSourceOptions).bind.some(
    ({ exchange, routing_keys: keys }) =>
      exchange === sink.target && (key === undefined || keys.includes(key) || keys.includes("#")),
  );
}

export const rabbitmqQueue: Transport<QueueSourceOptions, QueueSinkOptions, ConnectionOptions> = {
  scheme: "rabbitmq",
  form: "rabbitmq:QUEUE",
  connection,
  source: {
    options: queueSourceOptions,
    refusal: (endpoint, { readOnly }) =>
      badName(endpoint) ??
      (readOnly
        ? "reading a queue takes its messages away: give the route a `to`, or observe a copy with rabbitmq-exchange:NAME"
        : undefined),
    create: async (endpoint, context) => (await sources()).queueSource.create(endpoint, context),
    look: async (endpoint, context, span) => (await import("./look.js")).lookAtQueue(endpoint, context, span),
    diagnose: async (endpoint, context) => (await sources()).queueSource.diagnose(endpoint, context),
  },
  sink: {
    options: queueSinkOptions,
    refusal: badName,
    create: async (endpoint, context) => (await sinks()).queueSink.create(endpoint, context),
    diagnose: async (endpoint, context) => (await sinks()).queueSink.diagnose(endpoint, context),
  },
  printable: printableAs("rabbitmq"),
  feeds: isSamePlace,
};

export const rabbitmqExchange: Transport<TapOptions, ExchangeSinkOptions, ConnectionOptions> = {
  scheme: "rabbitmq-exchange",
  form: "rabbitmq-exchange:NAME",
  connection,
  source: {
    options: tapOptions,
    refusal: (endpoint, { readOnly }) =>
      badName(endpoint) ??
      (readOnly || endpoint.options.allow_loss
        ? undefined
        : "a tap misses what is published while Weir is down or behind: read a queue of your own, with rabbitmq:QUEUE and `bind`, or set `allow_loss: true`"),
    create: async (endpoint, context) => (await sources()).tapSource.create(endpoint, context),
    diagnose: async (endpoint, context) => (await sources()).tapSource.diagnose(endpoint, context),
  },
  sink: {
    options: exchangeSinkOptions,
    refusal: (endpoint, { role }) =>
      badName(endpoint) ??
      (role === "dlq" && endpoint.options.unroutable === "reject"
        ? "a dead letter has nowhere else to go: leave out `unroutable: reject`"
        : undefined),
    create: async (endpoint, context) => (await sinks()).exchangeSink.create(endpoint, context),
    diagnose: async (endpoint, context) => (await sinks()).exchangeSink.diagnose(endpoint, context),
  },
  printable: printableAs("rabbitmq-exchange"),
  feeds: (sink, source) => isSamePlace(sink, source) || isBoundTo(sink, source),
};

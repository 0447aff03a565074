import type { Transport } from "../transport.js";
import {
  type ConnectionOptions,
  connectionOptions,
  nameOf,
  type SinkOptions,
  type SourceOptions,
  sinkOptions,
  sourceOptions,
} from "./options.js";
import { badTopic, includesTopic, parseSubscription } from "./subscription.js";

function shareABroker(a: ConnectionOptions, b: ConnectionOptions): boolean {
  const namesOf = ({ brokers }: ConnectionOptions) =>
    brokers.map((broker) =>
      nameOf(broker)
        .toLowerCase()
        .replace(/^localhost:/, "127.0.0.1:"),
    );
  return namesOf(a).some((name) => namesOf(b).includes(name));
}

export const kafkaTransport: Transport<SourceOptions, SinkOptions, ConnectionOptions> = {
  scheme: "kafka",
  form: "kafka:TOPIC",
  connection: { section: "kafka", options: connectionOptions },
  source: {
    options: sourceOptions,
    refusal({ target }) {
      const subscription = parseSubscription(target);
      return typeof subscription === "string" ? subscription : undefined;
    },
    create: async (endpoint, context) =>
      new (await import("./consumer/source.js")).KafkaSource(endpoint, context),
    look: async (endpoint, context, span) =>
      new (await import("./look/source.js")).KafkaLook(endpoint, context, span),
    diagnose: async (endpoint, context) => (await import("./diagnose.js")).diagnoseSource(endpoint, context),
  },
  sink: {
    options: sinkOptions,
    refusal: ({ target }) => badTopic(target),
    create: async (endpoint, context) =>
      new (await import("./producer/sink.js")).KafkaSink(endpoint, context),
    diagnose: async (endpoint, context) => (await import("./diagnose.js")).diagnoseSink(endpoint, context),
  },
  printable: (target) => `kafka:${target.replace(/\/\/.*@/s, "//")}`,
  feeds(sink, source) {
    const subscription = parseSubscription(source.target);
    if (typeof subscription === "string") return false;
    return shareABroker(sink.connection, source.connection) && includesTopic(subscription, sink.target);
  },
};

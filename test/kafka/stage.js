// What the Kafka tests share: a broker with the Java client on it, Weir's ports, and whole routes.

import { afterAll, beforeAll } from "vitest";
import { kafkaTransport } from "../../src/transport/kafka/index.js";
import { kafkaClient } from "../kafka-client/kafka-client.js";
import { sharedKafka, sharedKafkaClient, uniqueName } from "../services/shared-kafka.js";
import { openPort } from "../transport/stand-in-route.js";
import { folderWith } from "../weir.js";

const CONTRACT = { name: "numbers", version: "1.0.0", fields: { n: "integer" } };

/** Records that keep the contract, as `{"n":0}`. `more` gives each its other parts. */
export const valid = (count, first = 0, more = () => ({})) =>
  Array.from({ length: count }, (_, index) => ({ value: `{"n":${first + index}}`, ...more(first + index) }));

export const BAD = '{"n":"seven"}';

export const numbersOf = (records) => records.map(({ value }) => JSON.parse(value).n);
export const range = (count, first = 0) => Array.from({ length: count }, (_, index) => first + index);
export const sorted = (numbers) => numbers.toSorted((a, b) => a - b);

/** What a process printed beside its JSON logs. */
export const complaintsOf = ({ stderr }) => stderr.split("\n").filter((line) => /^[^{]/.test(line));

/** Call it in a `describe`. `start` gives a private cluster, in place of the shared broker. */
export function useKafka(start) {
  const stage = {
    cluster: undefined,
    java: undefined,

    /** A new topic's name. */
    async topic({ records = [], name = uniqueName("topic"), ...settings } = {}) {
      await stage.java.createTopic(name, settings);
      if (records.length > 0) await stage.java.produce(name, records);
      return name;
    },

    /** An open source. Its group has the name of its target, unless `context` gives another. */
    source: (target, { options, connection, ...context } = {}) =>
      openPort(kafkaTransport, "from", placeOf(target, options, connection), { group: target, ...context }),

    sink: (target, { options, connection, role = "to", ...context } = {}) =>
      openPort(kafkaTransport, role, placeOf(target, options, connection), context),

    /** Creates a route's three topics. `entry` is its place in `routes`. */
    async route(topics = {}, options = {}) {
      const name = uniqueName("route");
      const [from, to, dlq] = await Promise.all(
        ["from", "to", "dlq"].map((role) => stage.topic({ name: `${name}.${role}`, ...topics[role] })),
      );
      const addresses = { from: `kafka:${from}`, to: `kafka:${to}`, dlq: `kafka:${dlq}` };
      const entry = { name, contract: "numbers", ...addresses, ...options };
      return { name, group: `weir.${name}`, from, to, dlq, entry };
    },

    /** The options that run `weir` in a folder with these routes. */
    project(routes, settings = {}, files = {}) {
      const config = {
        contracts: "contracts",
        kafka: { brokers: stage.cluster.bootstrap },
        routes: routes.map(({ entry }) => entry),
        ...settings,
      };
      return { cwd: folderWith({ "weir.yaml": config, "contracts/numbers/1.0.0.yaml": CONTRACT, ...files }) };
    },

    numbersIn: async (topic, options) => numbersOf(await stage.java.consume(topic, options)),
    lettersIn: async (topic) => (await stage.java.consume(topic)).map(({ value }) => JSON.parse(value)),
    /** By partition. */
    committed: async (group, topic = group) => (await stage.java.committedOffsets(group))[topic],
  };

  const placeOf = (target, options, connection) => ({
    target,
    sourceOptions: options,
    sinkOptions: options,
    connection: { brokers: stage.cluster.bootstrap, ...connection },
  });

  beforeAll(async () => {
    stage.cluster = start ? await start() : { bootstrap: await sharedKafka() };
    stage.java = await (start
      ? kafkaClient(stage.cluster.direct ?? stage.cluster.bootstrap)
      : sharedKafkaClient());
  });
  if (start) afterAll(() => Promise.all([stage.java?.close(), stage.cluster?.stop?.()]));
  return stage;
}

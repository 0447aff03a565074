import { kafkaTransport } from "../../src/transport/kafka/index.js";
import { describeKafka, uniqueName } from "../services/shared-kafka.js";
import { onSharedKafka } from "../shared-brokers.js";
import { sinkSuite, sourceSuite } from "./suite.js";

const MAX_BYTES = 100_000;

describeKafka("the Kafka transport", () => {
  let brokers;
  let client;
  onSharedKafka((broker) => ({ brokers, client } = broker));

  const fixture = {
    transport: kafkaTransport,
    can: {
      binary: true,
      keys: true,
      tombstones: true,
      timestamps: true,
      headers: "any",
      stores: true,
      remembers: true,
      maxBytes: MAX_BYTES,
    },
    async createPlace() {
      const topic = uniqueName("suite");
      await client.createTopic(topic, { config: { "max.message.bytes": MAX_BYTES } });
      return {
        target: topic,
        connection: { brokers },
        context: { group: topic },
        put: (messages) =>
          client.produce(
            topic,
            messages.map(({ timestamp, ...rest }) => ({ ...rest, timestamp: timestamp ?? undefined })),
          ),
        read: () => client.consume(topic),
      };
    },
  };
  sourceSuite(fixture);
  sinkSuite(fixture);
});

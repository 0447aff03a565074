import { uniqueName } from "../services/shared-kafka.js";
import { onSharedKafka } from "../shared-brokers.js";

/** Call it in a `describe`. It gives Kafka's own client, and fresh topics for a route. */
export function useKafka() {
  const kafka = {
    async topics(partitions) {
      const name = uniqueName("e2e");
      const [raw, valid, dlq] = ["raw", "valid", "dlq"].map((end) => `${name}.${end}`);
      await Promise.all([raw, valid, dlq].map((topic) => kafka.client.createTopic(topic, { partitions })));
      const route = {
        name,
        from: { address: `kafka:${raw}`, session_timeout: "3s" },
        to: `kafka:${valid}`,
        dlq: `kafka:${dlq}`,
      };
      return { raw, valid, dlq, route, group: `weir.${name}` };
    },
  };
  onSharedKafka((broker) => Object.assign(kafka, broker));
  return kafka;
}

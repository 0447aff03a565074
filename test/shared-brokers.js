// Hooks for a `describe` that uses a shared broker. `take` gets its address and a client before the first test.

import { beforeAll } from "vitest";
import { sharedRabbitmq } from "./services/rabbitmq/shared.js";
import { sharedKafka, sharedKafkaClient } from "./services/shared-kafka.js";
import { rabbitmqClient } from "./transport/rabbitmq-client.js";

export function onSharedKafka(take) {
  beforeAll(async () => {
    take({ brokers: await sharedKafka(), client: await sharedKafkaClient() });
  });
}

export function onSharedRabbitmq(take) {
  beforeAll(async () => {
    const url = await sharedRabbitmq();
    const client = rabbitmqClient(url);
    take({ url, connection: { url }, client });
    return () => client.cleanUp();
  });
}

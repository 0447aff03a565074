import { expect, onTestFinished, test } from "vitest";
import { kafkaClient } from "../kafka-client/kafka-client.js";
import { hasLocalDocker } from "./docker.js";
import { describeKafka } from "./shared-kafka.js";

const NAME = "testcontainers starts a Kafka broker that carries a transaction";

// Unlike other services, Docker is optional in CI too: everything else runs as plain processes.
const hasDocker = await hasLocalDocker();
if (!hasDocker) process.stderr.write(`SKIPPED "${NAME}": no Docker engine runs here\n`);

describeKafka("Kafka in a container", () => {
  test.skipIf(!hasDocker)(NAME, { timeout: 600_000 }, async () => {
    const { startKafkaContainer } = await import("./kafka/container.js");
    const kafka = await startKafkaContainer();
    onTestFinished(kafka.stop);
    const client = await kafkaClient(kafka.bootstrap);
    onTestFinished(client.close);
    await client.createTopic("orders");
    await client.produce("orders", [{ value: "first" }], { transaction: "commit" });
    expect(await client.consume("orders")).toMatchObject([{ offset: "0", value: Buffer.from("first") }]);
  });
});

import { Wait } from "testcontainers";
import { freePorts } from "../free-port.js";
import { LoopbackContainer } from "../loopback-container.js";
import { KAFKA_VERSION } from "./java.js";
import { testSettings } from "./settings.js";

/** One broker, from Apache's own image. */
export async function startKafkaContainer({ port } = {}) {
  // A broker must know its outside address before it starts, so Docker cannot be left to pick the port.
  const hostPort = port ?? (await freePorts(1))[0];
  const settings = {
    ...testSettings(1),
    "node.id": 0,
    "process.roles": "broker,controller",
    listeners: "BOOTSTRAP://:9092,DIRECT://localhost:9093,CONTROLLER://localhost:9094",
    "advertised.listeners": `BOOTSTRAP://127.0.0.1:${hostPort},DIRECT://localhost:9093`,
    "listener.security.protocol.map": "BOOTSTRAP:PLAINTEXT,DIRECT:PLAINTEXT,CONTROLLER:PLAINTEXT",
    "inter.broker.listener.name": "DIRECT",
    "controller.listener.names": "CONTROLLER",
    "controller.quorum.voters": "0@localhost:9094",
  };
  const environment = Object.entries(settings).map(([name, value]) => [
    `KAFKA_${name.toUpperCase().replaceAll(".", "_")}`,
    String(value),
  ]);
  const container = await new LoopbackContainer(`apache/kafka:${KAFKA_VERSION}`)
    .withEnvironment(Object.fromEntries(environment))
    .withExposedPorts({ container: 9092, host: hostPort })
    .withWaitStrategy(Wait.forLogMessage("Kafka Server started"))
    .withStartupTimeout(180_000)
    .start();
  return { bootstrap: `127.0.0.1:${hostPort}`, stop: async () => void (await container.stop()) };
}

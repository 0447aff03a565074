import { Wait } from "testcontainers";
import { LoopbackContainer } from "../loopback-container.js";
import { RABBITMQ_VERSION } from "./install.js";

export async function startRabbitmqContainer() {
  const container = await new LoopbackContainer(`rabbitmq:${RABBITMQ_VERSION}`)
    .withExposedPorts(5672)
    .withWaitStrategy(Wait.forLogMessage("Server startup complete"))
    .withStartupTimeout(180_000)
    .start();
  return {
    url: `amqp://guest:guest@127.0.0.1:${container.getMappedPort(5672)}`,
    stop: async () => void (await container.stop()),
  };
}

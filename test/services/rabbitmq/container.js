import { GenericContainer, Wait } from "testcontainers";
import { RABBITMQ_VERSION } from "./install.js";

/** testcontainers publishes ports on every interface, and this broker's password is no secret. */
class LoopbackContainer extends GenericContainer {
  async beforeContainerCreated() {
    for (const binding of Object.values(this.hostConfig.PortBindings).flat()) binding.HostIp = "127.0.0.1";
  }
}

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

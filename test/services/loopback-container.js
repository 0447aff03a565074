import { GenericContainer } from "testcontainers";

/** testcontainers publishes ports on every interface, and a test's server keeps nobody out. */
export class LoopbackContainer extends GenericContainer {
  async beforeContainerCreated() {
    for (const binding of Object.values(this.hostConfig.PortBindings).flat()) binding.HostIp = "127.0.0.1";
  }
}

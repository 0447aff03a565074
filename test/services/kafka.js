import { hasLocalDocker } from "./docker.js";
import { startKafkaCluster } from "./kafka/cluster.js";
import { javaMissing } from "./kafka/java.js";

export { javaMissing, startKafkaCluster };

/** One broker: that of WEIR_TEST_KAFKA, else a container where Docker runs, else a plain process. */
export async function startKafka({ port, env = process.env } = {}) {
  if (env.WEIR_TEST_KAFKA) return { bootstrap: env.WEIR_TEST_KAFKA, stop: async () => {} };
  if (await hasLocalDocker(env)) {
    const { startKafkaContainer } = await import("./kafka/container.js");
    return startKafkaContainer({ port });
  }
  const missing = await javaMissing();
  if (missing) throw new Error(`no Docker engine runs here, and ${missing}`);
  const { bootstrap, stop } = await startKafkaCluster({ port });
  return { bootstrap, stop };
}

import { hasLocalDocker } from "./docker.js";
import { rabbitmqMissing } from "./rabbitmq/install.js";
import { startRabbitmqNode } from "./rabbitmq/node.js";

export { rabbitmqMissing, startRabbitmqNode };

/**
 * RabbitMQ 4.2 loses a quorum queue, confirmed messages and all, if it is killed within about half a second
 * of declaring it, and gives no sign of when that time is over. Wait this long before the first `kill`.
 */
export const QUORUM_QUEUE_SETTLES_MS = 1500;

/** Why `startRabbitmq` cannot work here, if it cannot. */
export async function anyRabbitmqMissing(env = process.env) {
  if (env.WEIR_TEST_RABBITMQ || (await hasLocalDocker(env))) return undefined;
  const missing = rabbitmqMissing();
  return missing && `no Docker engine runs here, and ${missing}`;
}

/** One broker: the URL in WEIR_TEST_RABBITMQ, else a container where Docker runs, else a plain process. */
export async function startRabbitmq({ env = process.env } = {}) {
  if (env.WEIR_TEST_RABBITMQ) return { url: env.WEIR_TEST_RABBITMQ, stop: async () => {} };
  if (await hasLocalDocker(env)) {
    const { startRabbitmqContainer } = await import("./rabbitmq/container.js");
    return startRabbitmqContainer();
  }
  const { url, stop } = await startRabbitmqNode();
  return { url, stop };
}

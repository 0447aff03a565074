import { startRabbitmq } from "../../test/services/rabbitmq.js";
import { startDriver } from "./driver.js";
import { buildWithPeers, path } from "./peers.js";

/** As kafka.js. Reading a queue empties it, so each lane has its own input, and its output holds one round. */
export async function openRabbitmq(env) {
  const classPath = await buildWithPeers([path("driver"), path("rabbitmq-driver")]);
  const { url, stop } = await startRabbitmq({ env });
  const driver = startDriver({ classPath, main: "RabbitmqDriver", address: url, stopBroker: stop });
  return {
    ...driver,
    sharesInput: false,
    trim: async () => {},
    isDrained: async ({ routes }, count) => (await driver.stored(routes)) >= count,
  };
}

import { buildJava } from "../../test/services/kafka/java.js";
import { startKafka } from "../../test/services/kafka.js";
import { startDriver } from "./driver.js";
import { path } from "./peers.js";

/** A broker as a heat uses it. */
export async function openKafka(env) {
  const classPath = await buildJava(path("driver"));
  const { bootstrap, stop } = await startKafka({ env });
  const driver = startDriver({ classPath, main: "Driver", address: bootstrap, stopBroker: stop });
  return {
    ...driver,
    /** Several groups can read one topic, so it is filled once for all. */
    sharesInput: true,
    trim: (topics) => driver.call("trim", { topics }),
    latency: (round) => driver.call("latency", round),
    /** A transaction's markers take offsets too, so there the group's position counts. */
    async isDrained({ setup, group, routes, sent }) {
      const finished = await (setup.exactlyOnce
        ? driver.call("committed", { group })
        : driver.stored(routes));
      return finished >= sent * routes.length;
    },
  };
}

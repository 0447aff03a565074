import { openKafka } from "./kafka.js";
import { openRabbitmq } from "./rabbitmq.js";

const OPENERS = { kafka: openKafka, rabbitmq: openRabbitmq };

/** The brokers that the environment names, or else private ones, each opened when first needed. */
export function brokersOf(env) {
  const opened = new Map();
  return {
    open(system) {
      if (!opened.has(system)) opened.set(system, OPENERS[system](env));
      return opened.get(system);
    },
    async stop() {
      for (const { value } of await Promise.allSettled(opened.values())) await value?.stop();
      opened.clear();
    },
  };
}

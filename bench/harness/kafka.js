import { startKafka } from "../../test/services/kafka.js";
import { startDriver } from "./driver.js";

/** A broker as a heat uses it. rabbitmq.js has the same methods. */
export async function openKafka(env) {
  const broker = await startKafka({ env });
  const { call, close } = await startDriver(broker.bootstrap);
  return {
    address: broker.bootstrap,
    /** Several groups can read one topic, so it is filled once for all. */
    sharesInput: true,
    define: (pool, messages) =>
      call("define", {
        pool,
        messages: messages.map((one) => ({ ...one, value: one.value.toString("base64") })),
      }),
    create: (topics, { partitions }) => call("create", { topics, partitions }),
    delete: (topics) => call("delete", { topics }),
    trim: (topics) => call("trim", { topics }),
    feed: (round) => call("feed", round),
    verify: (round) => call("verify", round),
    latency: (round) => call("latency", round),
    /** How many messages a lane has finished in all. Transaction markers take offsets, so those are not counted. */
    finished: ({ setup, group, routes }) =>
      setup.exactlyOnce
        ? call("committed", { group })
        : call("stored", { topics: routes.flatMap(({ to, dlq }) => [to, dlq]) }),
    stop: () => close().then(broker.stop),
  };
}

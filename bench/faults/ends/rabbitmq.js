import { setTimeout as sleep } from "node:timers/promises";
import { QUORUM_QUEUE_SETTLES_MS } from "../../../test/services/rabbitmq.js";
import { within } from "../until.js";

const PREFETCH = 256;
const TIMEOUTS = { timeout: "3s", heartbeat: "2s" };
/** Longer than any alarm of the suite. */
const CALL_MS = 30_000;
const RETRY_MS = 200;

async function createQueue(type, queue, { brokers, fault }) {
  const system = await brokers.rabbitmq();
  await system.client.createQueue(type, {}, queue);
  if (type === "quorum" && fault.killsBroker) await sleep(QUORUM_QUEUE_SETTLES_MS);
  const url = `amqp://guest:guest@${system.proxies[0].address}`;
  return {
    system,
    connection: { rabbitmq: { url, ...(fault.impatient && TIMEOUTS) } },
    address: { address: `rabbitmq:${queue}` },
    remove: () => system.client.deleteQueue(queue),
  };
}

/** Keeps one of the client's connections from call to call, since opening one costs the broker more than a write. */
function keptChannel(client) {
  let opening;
  let release = () => {};
  const close = () => {
    opening = undefined;
    release();
  };
  const open = () =>
    new Promise((opened, failed) => {
      const keep = (channel) =>
        new Promise((done) => {
          release = done;
          opened(channel);
        });
      client.use(keep).catch(failed);
    });
  async function use(work) {
    try {
      opening ??= open();
      return await within(CALL_MS, "RabbitMQ answers", opening.then(work));
    } catch (error) {
      close();
      throw error;
    }
  }
  return { use, close };
}

/** A queue of this type, written and read with plain amqplib calls. */
export const rabbitmqQueue = (type) => ({
  partitioned: false,
  perSecond: 600,

  async source(name, setting) {
    const end = await createQueue(type, name, setting);
    const { client } = end.system;
    const { numbering } = setting;
    // An alarm blocks a connection that publishes, and every question on it too.
    const [writer, asker] = [keptChannel(client), keptChannel(client)];
    const state = () => asker.use((channel) => channel.checkQueue(name));
    const ready = async () => (await state()).messageCount;
    const publish = (channel, numbers) => {
      for (const number of numbers) {
        const headers = { "weir-key": `lane-${numbering.laneOf(number)}` };
        channel.sendToQueue(name, Buffer.from(numbering.textOf(number)), { persistent: true, headers });
      }
      return channel.waitForConfirms();
    };
    let stored = 0;
    return {
      ...end,
      address: { ...end.address, prefetch: PREFETCH },
      /** A write that fails is not repeated, since its duplicates would be blamed on Weir. */
      async send(numbers) {
        try {
          await writer.use((channel) => publish(channel, numbers));
        } catch {
          return sleep(RETRY_MS, []);
        }
        stored += numbers.length;
        return numbers;
      },
      /** AMQP does not tell what consumers hold. That comes back when they stop. */
      backlog: ready,
      unseen: PREFETCH,
      readers: async () => (await state()).consumerCount,
      mark(replicas) {
        const marked = stored + replicas * PREFETCH;
        // A queue that has just restarted refuses the question for a moment.
        return async () => stored - (await ready().catch(() => stored)) > marked;
      },
      remove() {
        writer.close();
        asker.close();
        return end.remove();
      },
    };
  },

  async sink(name, setting) {
    const end = await createQueue(type, name, setting);
    const { client, node } = end.system;
    const policy = `policies/%2F/${name}`;
    const full = { pattern: `^${name}$`, definition: { "max-length": 0, overflow: "reject-publish" } };
    return {
      ...end,
      refuse: () => node.api("PUT", policy, full),
      accept: () => node.api("DELETE", policy),
      async *read() {
        yield (await client.drain(name)).map(({ content }) => String(content));
      },
    };
  },
});

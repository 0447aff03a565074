// Fills and reads queues with plain amqplib calls, none of which go through Weir's own code.

import { randomBytes } from "node:crypto";
import { connect } from "amqplib";

export const uniqueName = (prefix) => `${prefix}-${randomBytes(5).toString("hex")}`;

/** Each call has a connection of its own, so that the client outlives restarts, alarms and refusals. */
export function rabbitmqClient(url) {
  const created = { queues: [], exchanges: [] };

  async function use(work) {
    const connection = await connect(url, { noDelay: true });
    connection.on("error", () => {});
    try {
      return await work((await connection.createConfirmChannel()).on("error", () => {}));
    } finally {
      await connection.close();
    }
  }

  /** Each message is text, or `{ content, routingKey, ...amqplib's options }`. */
  const publish = (exchange, routingKey, messages) =>
    use(async (channel) => {
      for (const each of messages) {
        const {
          content = each,
          routingKey: key = routingKey,
          ...options
        } = typeof each === "string" ? {} : each;
        channel.publish(exchange, key, Buffer.from(content), { persistent: true, ...options });
      }
      await channel.waitForConfirms();
    });

  /** Takes all that is ready, as amqplib's messages. */
  const drain = (queue) =>
    use(async (channel) => {
      const messages = [];
      const { messageCount } = await channel.checkQueue(queue);
      if (messageCount === 0) return messages;
      await channel.prefetch(1000);
      await new Promise((resolve, reject) => {
        const receive = (message) => {
          if (messages.length === messageCount) return;
          channel.ack(message);
          if (messages.push(message) === messageCount) resolve();
        };
        channel.consume(queue, receive).catch(reject);
      });
      await channel.close();
      return messages;
    });

  /** A name that `cleanUp` deletes, for a queue that a test declares by other means. */
  function queueName() {
    created.queues.push(uniqueName("queue"));
    return created.queues.at(-1);
  }

  function exchangeName() {
    created.exchanges.push(uniqueName("exchange"));
    return created.exchanges.at(-1);
  }

  return {
    use,
    publish,
    drain,
    queueName,
    exchangeName,
    put: (queue, messages) => publish("", queue, messages),
    drainTexts: async (queue) => (await drain(queue)).map(({ content }) => content.toString()),
    /** `{ messageCount, consumerCount }`. The first leaves out what a consumer holds. */
    stateOf: (queue) => use((channel) => channel.checkQueue(queue)),
    bind: (queue, exchange, key, table) => use((channel) => channel.bindQueue(queue, exchange, key, table)),
    deleteQueue: (queue) => use((channel) => channel.deleteQueue(queue)),
    async createQueue(type = "classic", settings = {}, name = queueName()) {
      await use((channel) => channel.assertQueue(name, { arguments: { "x-queue-type": type, ...settings } }));
      return name;
    },
    async createExchange(type = "topic", name = exchangeName()) {
      await use((channel) => channel.assertExchange(name, type));
      return name;
    },
    cleanUp: () =>
      use(async (channel) => {
        for (const queue of created.queues.splice(0)) await channel.deleteQueue(queue);
        for (const exchange of created.exchanges.splice(0)) await channel.deleteExchange(exchange);
      }),
  };
}

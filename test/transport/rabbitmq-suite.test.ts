import { isUtf8 } from "node:buffer";
import { describe } from "vitest";
import { rabbitmqExchange, rabbitmqQueue } from "../../src/transport/rabbitmq/index.js";
import { describeRabbitmq } from "../services/rabbitmq/shared.js";
import { onSharedRabbitmq } from "../shared-brokers.js";
import { message } from "./stand-in-route.js";
import { sinkSuite, sourceSuite } from "./suite.js";

const CARRIES = { binary: true, keys: true, tombstones: true, headers: "text" };
const DEFAULT_MAX_MESSAGE_BYTES = 16 * 1024 * 1024;

function toAmqp({ value, key, headers }) {
  const table = Object.fromEntries(headers.map(([name, bytes]) => [name, bytes.toString()]));
  if (key !== null) table["weir-key"] = isUtf8(key) ? key.toString() : key;
  if (value === null) table["weir-tombstone"] = true;
  return { content: value ?? "", headers: table };
}

function fromAmqp({ content, properties }) {
  const { "weir-key": key, "weir-tombstone": tombstone, ...headers } = properties.headers;
  return message(tombstone ? null : content, { key, headers: Object.entries(headers) });
}

describeRabbitmq("RabbitMQ's ports", () => {
  let connection;
  let client;
  onSharedRabbitmq((broker) => ({ connection, client } = broker));

  const placeOf = (target, exchange, queue) => ({
    target,
    connection,
    put: (messages) => client.publish(exchange, queue, messages.map(toAmqp)),
    read: async () => (await client.drain(queue)).map(fromAmqp),
  });

  describe.each(["classic", "quorum"])("a %s queue", (type) => {
    const fixture = {
      transport: rabbitmqQueue,
      can: { ...CARRIES, stores: true, remembers: true, maxBytes: DEFAULT_MAX_MESSAGE_BYTES },
      async createPlace() {
        const queue = await client.createQueue(type);
        return placeOf(queue, "", queue);
      },
    };
    sourceSuite(fixture);
    sinkSuite(fixture);
  });

  describe("an exchange", () => {
    sourceSuite({
      transport: rabbitmqExchange,
      can: CARRIES,
      async createPlace() {
        const exchange = await client.createExchange("topic");
        return placeOf(exchange, exchange, "orders.placed");
      },
    });
    sinkSuite({
      transport: rabbitmqExchange,
      can: { ...CARRIES, maxBytes: DEFAULT_MAX_MESSAGE_BYTES },
      async createPlace() {
        const [exchange, queue] = [await client.createExchange("topic"), await client.createQueue()];
        await client.bind(queue, exchange, "#");
        return placeOf(exchange, exchange, queue);
      },
    });
  });
});

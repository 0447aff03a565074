import { isUtf8 } from "node:buffer";
import type { Message, Sink } from "../ports.js";
import type { Side } from "../transport.js";
import { checkUp, existence } from "./checkup.js";
import type { ConnectionOptions } from "./connection-options.js";
import { type ExchangeSinkOptions, MAX_NAME_BYTES, type QueueSinkOptions } from "./options.js";
import { checkMayWrite } from "./permissions.js";
import { type Destination, PublishingSink } from "./publishing-sink.js";
import { objectionToLooking } from "./queue-safety.js";
import { ensureExchange, ensureQueue } from "./topology.js";

type Driver<Options> = Required<Pick<Side<Sink, Options, ConnectionOptions>, "create" | "diagnose">>;

export const queueSink: Driver<QueueSinkOptions> = {
  async create({ address, target: queue, options, connection }, context) {
    const destination: Destination = {
      address,
      exchange: "",
      maxInFlight: options.max_in_flight,
      unroutable: "wait",
      routingKeyOf: () => queue,
      async prepare(link) {
        await ensureQueue(link, queue, options.declare);
        await checkMayWrite(link, "", queue);
      },
    };
    return new PublishingSink(destination, connection, context);
  },

  async diagnose(endpoint, context) {
    const { target: queue, options, connection } = endpoint;
    const found = await checkUp(connection, context, [
      {
        ok: "may write to the default exchange, which leads to queues",
        run: (link) => checkMayWrite(link, "", queue),
        needs: 'write "amq.default"',
      },
      existence("queue", queue, options.declare),
    ]);
    const canTell = connection.management_url !== undefined && found.every(({ status }) => status === "ok");
    if (context.role !== "dlq" || !canTell) return found;
    const objection = await objectionToLooking(endpoint, context.folder);
    return [
      ...found,
      objection
        ? { status: "warning", message: `weir dlq ${objection.message}` }
        : { status: "ok", message: `weir dlq can read queue "${queue}" without losing a message` },
    ];
  },
};

function ownRoutingKey({ properties, key }: Message): string {
  if (typeof properties?.routing_key === "string") return properties.routing_key;
  return key !== null && key.length <= MAX_NAME_BYTES && isUtf8(key) ? key.toString() : "";
}

export const exchangeSink: Driver<ExchangeSinkOptions> = {
  async create({ address, target: exchange, options, connection }, context) {
    let warned = false;
    const destination: Destination = {
      address,
      exchange,
      maxInFlight: options.max_in_flight,
      unroutable: options.unroutable,
      routingKeyOf(message) {
        if (options.routing_key !== undefined) return options.routing_key;
        // AMQP does not show bindings, so this loop cannot be refused at load.
        if (!warned && message.properties?.exchange === exchange) {
          warned = true;
          context.events.warning(
            `messages go to ${address} with the routing key that they came from it with. On the same broker they go round for ever: set \`routing_key\``,
          );
        }
        return ownRoutingKey(message);
      },
      async prepare(link) {
        await ensureExchange(link, exchange, options.declare);
        await checkMayWrite(link, exchange, options.routing_key ?? "");
      },
    };
    return new PublishingSink(destination, connection, context);
  },

  diagnose: ({ target: exchange, options, connection }, context) =>
    checkUp(connection, context, [
      existence("exchange", exchange, options.declare),
      {
        ok: `may write to exchange "${exchange}"`,
        run: (link) => checkMayWrite(link, exchange, options.routing_key ?? ""),
        needs: `write "${exchange}"`,
      },
    ]),
};

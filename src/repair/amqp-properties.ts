import type { Message } from "../transport/ports.js";
import { headerFor } from "../transport/rabbitmq/properties.js";
import { headerText } from "../value/message-context.js";

const MOVED = ["exchange", "routing_key", "user_id", "expiration"];

/** Undoes what publishing a dead letter in the headers form did to a message's AMQP properties. */
export function restoreProperties(message: Message, source: string, copied: readonly string[]): Message {
  // These three describe the dead letter's own journey.
  const { exchange: _exchange, routing_key: _key, timestamp, ...rest } = message.properties ?? {};
  const properties: Record<string, unknown> = rest;
  if (!source.startsWith("rabbitmq")) return { ...message, properties };

  if (message.timestamp !== null) properties.timestamp = timestamp;
  for (const name of MOVED) {
    const text = headerText(message.headers, headerFor(name));
    if (text !== undefined) properties[name] = text;
  }
  const added = MOVED.filter((name) => !copied.includes(name)).map(headerFor);
  return { ...message, properties, headers: message.headers.filter(([name]) => !added.includes(name)) };
}

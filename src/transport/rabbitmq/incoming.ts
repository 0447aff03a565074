import type { Message as AmqpMessage } from "amqplib";
import type { Header } from "../../value/message-context.js";
import type { SourceMessage } from "../ports.js";
import { type HeaderType, headerTypeOf, toBytes } from "./header-values.js";
import type { ReadingOptions } from "./options.js";
import { AMQPLIB_NAMES, headerFor, KEY_HEADER, TEXT_PROPERTIES, TOMBSTONE_HEADER } from "./properties.js";

/** A quorum queue's count of its own deliveries, which would be untrue of the next queue. */
const QUEUE_COUNTERS = ["x-delivery-count", "x-acquired-count"];
/** As seconds this is the year 5138, and as milliseconds 1973. */
const MOST_SECONDS = 1e11;

/** AMQP counts seconds, but many publishers send milliseconds. */
function millisecondsOf(timestamp: unknown): number | null {
  if (typeof timestamp !== "number" || timestamp >= MOST_SECONDS * 1000) return null;
  return timestamp < MOST_SECONDS ? timestamp * 1000 : timestamp;
}

function propertiesOf({ fields, properties }: AmqpMessage): Record<string, unknown> {
  const found: Record<string, unknown> = { exchange: fields.exchange, routing_key: fields.routingKey };
  for (const name of TEXT_PROPERTIES) {
    const value: unknown = properties[AMQPLIB_NAMES[name]];
    if (value !== undefined) found[name] = value;
  }
  if (properties.priority !== undefined) found.priority = properties.priority;
  if (properties.timestamp !== undefined) found.timestamp = properties.timestamp;
  return found;
}

export function toSourceMessage(delivered: AmqpMessage, options: ReadingOptions): SourceMessage {
  const properties = propertiesOf(delivered);
  const headers: Header[] = [];
  const types: [string, HeaderType][] = [];
  let value: Buffer | null = delivered.content;
  let key = options.key_from === undefined ? null : toBytes(properties[options.key_from] ?? null);
  let unreadable: SourceMessage["unreadable"];

  for (const [name, field] of Object.entries<unknown>(delivered.properties.headers ?? {})) {
    if (QUEUE_COUNTERS.includes(name)) continue;
    try {
      if (name === KEY_HEADER) key ??= toBytes(field);
      else if (name === TOMBSTONE_HEADER && field === true && delivered.content.length === 0) value = null;
      else {
        headers.push([name, toBytes(field)]);
        const type = headerTypeOf(field);
        if (type !== undefined) types.push([name, type]);
      }
    } catch {
      // Failing here would close the channel, and the same message would come first on the next.
      unreadable = { code: "limit", cause: "a header is nested too deeply" };
    }
  }
  for (const name of options.copy_properties) {
    if (properties[name] === undefined) continue;
    const copy: Header = [headerFor(name), Buffer.from(String(properties[name]))];
    const earlier = headers.findIndex(([other]) => other === copy[0]);
    headers[earlier < 0 ? headers.length : earlier] = copy;
  }
  if (types.length > 0) properties.header_types = Object.fromEntries(types);

  const timestamp = millisecondsOf(properties.timestamp);
  return { value, key, headers, timestamp, properties, position: null, unreadable };
}

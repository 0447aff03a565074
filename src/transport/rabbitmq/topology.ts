// Declaring what exists with other arguments closes the channel, so Weir looks first, and declares only
// what is missing and was asked for.

import { randomBytes } from "node:crypto";
import type { Channel } from "amqplib";
import { messageOf, WeirError } from "../../errors/weir-error.js";
import { ACCESS_REFUSED, replyCodeOf } from "./failure.js";
import type { Link } from "./link.js";
import type { TapOptions } from "./options.js";

const TAP_BYTES = 64 * 1024 * 1024;

export const isMissing = (error: unknown): boolean =>
  error instanceof WeirError && error.code === "not_found";

async function ensure(
  link: Link,
  look: (channel: Channel) => Promise<unknown>,
  declare: ((channel: Channel) => Promise<unknown>) | undefined,
): Promise<void> {
  try {
    await link.ask(look);
  } catch (error) {
    // Writing to a queue takes no permission on it, but looking may. If it is missing, a return will tell.
    if (replyCodeOf(error) === ACCESS_REFUSED && !declare) return;
    if (!isMissing(error)) throw error;
    if (declare) await link.ask(declare);
    else
      throw new WeirError("not_found", `${messageOf(error)}. Create it, or set \`declare\``, {
        cause: error,
      });
  }
}

export function ensureQueue(link: Link, name: string, type: "classic" | "quorum" | undefined): Promise<void> {
  // From 4.0, a quorum queue drops a message after 20 deliveries unless told not to. Before, -1 is no option.
  const unlimited = type === "quorum" && Number.parseInt(link.version, 10) >= 4;
  const settings = { "x-queue-type": type, ...(unlimited && { "x-delivery-limit": -1 }) };
  return ensure(
    link,
    (channel) => channel.checkQueue(name),
    type && ((channel) => channel.assertQueue(name, { durable: true, arguments: settings })),
  );
}

export function ensureExchange(link: Link, name: string, type: string | undefined): Promise<void> {
  return ensure(
    link,
    (channel) => channel.checkExchange(name),
    type === undefined ? undefined : (channel) => channel.assertExchange(name, type, { durable: true }),
  );
}

export async function bind(
  link: Link,
  queue: string,
  exchange: string,
  keys: readonly string[],
): Promise<void> {
  for (const key of keys) await link.ask((channel) => channel.bindQueue(queue, exchange, key));
}

/** A queue of copies that ends with its connection, and drops its oldest rather than hold up a publisher. */
export async function declareTap(
  link: Link,
  exchange: string,
  group: string,
  options: Pick<TapOptions, "routing_keys" | "max_length">,
): Promise<string> {
  await link.ask((channel) => channel.checkExchange(exchange));
  // The name is new each time: the broker may not have noticed yet that the last one's connection is gone.
  const name = `${group}.tap.${randomBytes(6).toString("hex")}`;
  const settings = {
    "x-queue-type": "classic",
    "x-max-length": options.max_length,
    "x-max-length-bytes": TAP_BYTES,
    "x-overflow": "drop-head",
  };
  await link.ask((channel) =>
    channel.assertQueue(name, { durable: false, exclusive: true, arguments: settings }),
  );
  await bind(link, name, exchange, options.routing_keys);
  return name;
}

export async function readyMessages(link: Link, queue: string): Promise<number> {
  return (await link.ask((channel) => channel.checkQueue(queue))).messageCount;
}

// AMQP cannot be asked what a user may do, so these try it in ways that move no message.

import type { Channel } from "amqplib";
import { PRECONDITION_FAILED, replyCodeOf, replyTextOf } from "./failure.js";
import type { Link } from "./link.js";

/** amqplib speaks these methods, but has no functions for them. */
const TX = { select: 5_898_250, selectOk: 5_898_251, rollback: 5_898_270, rollbackOk: 5_898_271 };

interface RawChannel extends Channel {
  rpc(method: number, fields: object, reply: number): Promise<unknown>;
}

/** The broker checks the permission first and the arguments second, so this never becomes a consumer. */
export async function checkMayRead(link: Link, queue: string): Promise<void> {
  const channel = await link.channel();
  try {
    await link.answer(channel.consume(queue, () => {}, { arguments: { "x-priority": "only checking" } }));
    await link.answer(channel.close());
  } catch (error) {
    if (replyCodeOf(error) !== PRECONDITION_FAILED) throw error;
  }
}

/** Publishes in a transaction that is rolled back. */
export async function checkMayWrite(link: Link, exchange: string, routingKey: string): Promise<void> {
  const channel = (await link.channel()) as RawChannel;
  try {
    await link.answer(channel.rpc(TX.select, {}, TX.selectOk));
    channel.publish(exchange, routingKey, Buffer.alloc(0));
    await link.answer(channel.rpc(TX.rollback, {}, TX.rollbackOk));
    await link.answer(channel.close());
  } catch (error) {
    // Permissions on topics depend on the routing key, which is not known before the messages are.
    if (routingKey !== "" || !replyTextOf(error).includes("access to topic")) throw link.explain(error);
  }
}

// A quorum queue drops a message that has gone back to it too often. A look sends each message back, and so
// does each restart of a route.

import { WeirError } from "../../errors/weir-error.js";
import type { Diagnosis, Endpoint } from "../transport.js";
import type { ConnectionOptions } from "./connection-options.js";
import { queueFacts } from "./management.js";
import type { QueueSourceOptions } from "./options.js";

type QueueEndpoint = Endpoint<
  { readonly delivery_limit?: QueueSourceOptions["delivery_limit"] | undefined },
  ConnectionOptions
>;

/** What the management API shows counts for more than the user's word. */
export async function objectionToLooking(
  { address, target, options, connection }: QueueEndpoint,
  folder: string,
): Promise<WeirError | undefined> {
  const refusal = (why: string) => new WeirError("would_lose_data", `will not read ${address}: ${why}.`);
  const facts = await queueFacts(connection, target, folder);
  if (facts instanceof WeirError) {
    if (options.delivery_limit === "none") return undefined;
    return refusal(
      `each look counts as a delivery, and a quorum queue drops a message at its delivery-limit. Weir cannot tell whether this queue has one, as ${facts.message}. Set rabbitmq.management_url (--management-url), or if it is a classic queue or has delivery-limit -1, say so with \`delivery_limit: none\` on its address (for weir dlq, --no-delivery-limit)`,
    );
  }
  if (facts.type === "stream") return refusal("it is a stream");
  if (facts.autoDelete)
    return refusal("it has auto-delete set, so the broker would delete it after the look");
  if (facts.deliveryLimit === undefined) return undefined;
  return refusal(
    `it is a quorum queue with a delivery limit of ${facts.deliveryLimit}, and each look counts as a delivery. Set delivery-limit to -1 in its policy, and in x-delivery-limit if it was declared with that`,
  );
}

/** Undefined when there is nothing to say. */
export async function diagnoseSourceLimit(
  { target: queue, options, connection }: QueueEndpoint,
  folder: string,
): Promise<Diagnosis | undefined> {
  const remedy = "a policy with delivery-limit -1, or a dead-letter exchange";
  const facts = await queueFacts(connection, queue, folder);
  if (facts instanceof WeirError) {
    if (connection.management_url !== undefined) {
      const message = `cannot tell whether queue "${queue}" has a delivery limit, as ${facts.message}`;
      return { status: "warning", message };
    }
    if (options.delivery_limit === "none") return undefined;
    return {
      status: "warning",
      message: `AMQP does not tell whether queue "${queue}" has a delivery limit. Weir assumes ${options.delivery_limit}, past which a quorum queue drops a message, until you set \`delivery_limit: none\``,
      request: `for queue "${queue}", if it is a quorum queue: ${remedy}`,
    };
  }
  if (facts.deliveryLimit === undefined)
    return { status: "ok", message: `queue "${queue}" has no delivery limit` };
  if (facts.hasDeadLetterExchange)
    return { status: "ok", message: `queue "${queue}" has a dead-letter exchange for its delivery limit` };
  return {
    status: "warning",
    message: `queue "${queue}" has a delivery limit of ${facts.deliveryLimit} and no dead-letter exchange. Each restart uses up one delivery, so a crash loop would lose messages. It needs ${remedy}`,
    request: `for queue "${queue}": ${remedy}`,
  };
}

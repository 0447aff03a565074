// AMQP tells neither a queue's type nor its delivery limit. The management API does.

import { z } from "zod";
import { messageOf, WeirError } from "../../errors/weir-error.js";
import { readTls } from "../tls.js";
import type { ConnectionOptions } from "./connection-options.js";
import { passwordOf, userOf } from "./dial.js";

const MAX_ANSWER_BYTES = 1024 * 1024;

/** Erlang writes an empty table as a list. */
const table = z.union([z.record(z.string(), z.unknown()), z.tuple([]).transform(() => ({}))]);

const queueInfo = z.object({
  type: z.string(),
  auto_delete: z.boolean(),
  arguments: table,
  effective_policy_definition: table.nullish(),
  delivery_limit: z.union([z.number(), z.literal("unlimited")]).nullish(),
});

/** What a quorum queue has from 4.0 on, unless it is told otherwise. */
const DEFAULT_LIMIT = 20;

export interface QueueFacts {
  readonly type: string;
  readonly autoDelete: boolean;
  /** Undefined if a message may go back to the queue any number of times. */
  readonly deliveryLimit: number | undefined;
  readonly hasDeadLetterExchange: boolean;
}

/** Undefined if the answer does not describe a queue. */
export function factsOf(answer: unknown): QueueFacts | undefined {
  const info = queueInfo.safeParse(answer).data;
  if (info === undefined) return undefined;
  const tables: Record<string, unknown>[] = [info.arguments, info.effective_policy_definition ?? {}];
  const settings = (name: string) =>
    tables.flatMap((each, isPolicy) => each[isPolicy ? name : `x-${name}`] ?? []);
  // A broker that does not report the limit is taken at its worst: any limit that is set, or else the default.
  const given = [info.delivery_limit ?? settings("delivery-limit")].flat();
  const limits = (given.length > 0 ? given : [DEFAULT_LIMIT]).map(Number).filter((limit) => limit >= 0);
  return {
    type: info.type,
    autoDelete: info.auto_delete,
    deliveryLimit: info.type === "quorum" && limits.length > 0 ? Math.min(...limits) : undefined,
    hasDeadLetterExchange: settings("dead-letter-exchange").length > 0,
  };
}

/** Gives the reason, and does not throw, if they cannot be had. */
export async function queueFacts(
  options: ConnectionOptions,
  queue: string,
  folder: string,
): Promise<QueueFacts | WeirError> {
  if (options.management_url === undefined)
    return new WeirError("invalid_config", "rabbitmq.management_url is not set");
  const base = new URL(options.management_url);
  const fail = (code: WeirError["code"], cause: string) =>
    new WeirError(code, `the management API at ${base.origin} ${cause}`);
  const names = [options.url.vhost, queue].map(encodeURIComponent).join("/");
  // With statistics the answer is up to five seconds old, and would miss a policy that was just set.
  const path = `${base.pathname.replace(/(\/api)?\/*$/, "")}/api/queues/${names}?disable_stats=true`;
  try {
    const { status, text } = await get(base, path, options, folder);
    if (status === 401 || status === 403)
      return fail("permission_denied", "refused the sign-in: its user needs the tag `management`");
    if (status === 404) return fail("not_found", `has no queue "${queue}"`);
    if (status !== 200) return fail("unavailable", `answered ${status}`);
    return factsOf(JSON.parse(text)) ?? fail("unavailable", "did not describe a queue");
  } catch (error) {
    const cause = error instanceof SyntaxError ? "its answer is not JSON" : messageOf(error);
    return fail("unavailable", `cannot be used: ${cause}`);
  }
}

/** It follows no redirect, which would take the password along. */
async function get(base: URL, path: string, options: ConnectionOptions, folder: string) {
  const secure = base.protocol === "https:";
  const { request } = secure ? await import("node:https") : await import("node:http");
  const [user, password] =
    base.username === ""
      ? [userOf(options) ?? "", passwordOf(options, folder)]
      : [base.username, base.password].map(decodeURIComponent);
  const settings = {
    ...(secure && options.tls && readTls(options.tls, folder)),
    path,
    auth: `${user}:${password}`,
    agent: false,
    signal: AbortSignal.timeout(options.timeout),
  };
  const response = await new Promise<import("node:http").IncomingMessage>((resolve, reject) => {
    request(base.origin, settings, resolve).on("error", reject).end();
  });
  let text = "";
  for await (const chunk of response.setEncoding("utf8")) {
    text += chunk;
    if (text.length > MAX_ANSWER_BYTES) throw new Error("its answer is too long");
  }
  return { status: response.statusCode, text };
}

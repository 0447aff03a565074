// What has to be known of a replay's sink.

import { WeirError } from "../errors/weir-error.js";
import { BoundedMap } from "../registry/bounded-map.js";
import type { Origin } from "../transport/ports.js";
import type { Endpoint, TransportContext } from "../transport/transport.js";
import { TRANSPORTS } from "../transport/transports.js";
import { fieldAt } from "../value/json-object.js";
import type { Letter } from "./letter.js";
import type { DeadLetterQueue } from "./queue.js";
import { MAX_IN_FLIGHT } from "./replay-source.js";

const KAFKA = "kafka:";
const kafka = () => import("./systems/kafka.js");

export function refuseLoop({ endpoint, context }: DeadLetterQueue, to: Endpoint): void {
  const transport = TRANSPORTS.find(({ scheme }) => scheme === to.scheme);
  if (to.scheme !== endpoint.scheme || !transport?.feeds) return;
  for (const target of [endpoint.target, `${endpoint.target}.replayed`]) {
    if (transport.feeds(to, { ...endpoint, target }, context.folder))
      throw new WeirError("invalid_config", `${to.address} is the dead-letter queue itself, or its ledger.`);
  }
}

/** Why a replay could overwrite newer values there, if it could. */
export async function riskOfOverwriting(
  queue: DeadLetterQueue,
  context: TransportContext,
): Promise<string | undefined> {
  const to = queue.to?.endpoint;
  if (to === undefined) return undefined;
  if (queue.replaces)
    return `each run replaces ${to.address}, so running it again is the way to mend it. A replay would add the records of earlier runs too, unless --since leaves them out`;
  if (fieldAt(to.options, ["mode"]) === "upsert")
    return `${to.address} upserts, so a replayed message would overwrite a newer row of its key`;
  const compacted = to.scheme === "kafka" && (await (await kafka()).isCompacted(to, context));
  if (compacted === false) return undefined;
  const why = compacted ? "is compacted" : "may be compacted (Weir lacks DescribeConfigs on it)";
  return `${to.address} ${why}, so a replayed message would overwrite a newer value of its key`;
}

/**
 * Gives the origin that the route had for a dead letter's message. With its topic's number of partitions, a
 * Kafka sink puts the message where the route put the others of its key, whatever hash their producer used.
 */
export function originFinder(queue: DeadLetterQueue, to: Endpoint | undefined, context: TransportContext) {
  const beside = queue.source ?? queue.endpoint;
  const asks = to?.scheme === "kafka" && beside.scheme === "kafka";
  const counts = new BoundedMap<string, number | undefined>(MAX_IN_FLIGHT);
  const origins = new BoundedMap<string, Origin>(2 * MAX_IN_FLIGHT);

  async function countOf(address: string): Promise<number | undefined> {
    if (!asks || !address.startsWith(KAFKA)) return undefined;
    if (counts.has(address)) return counts.get(address);
    const { partitionCountOf } = await kafka();
    const count = await partitionCountOf(address.slice(KAFKA.length), beside, context).catch(
      (error: unknown) => {
        if (!(error instanceof WeirError) || error.code === "unavailable") throw error;
      },
    );
    if (!count) context.events.warning(`cannot see ${address}, so its messages are partitioned by their key`);
    counts.set(address, count || undefined);
    return count || undefined;
  }

  return async ({ source: { address, partition } }: Letter): Promise<Origin> => {
    const key = `${partition} ${address}`;
    let origin = origins.get(key);
    if (origin === undefined) {
      const count = partition === undefined ? undefined : await countOf(address);
      origin = {
        address,
        ...(partition !== undefined && { partition }),
        ...(count !== undefined && { partitionCount: count }),
      };
    }
    // Setting it again keeps it for the whole round, in which an origin must stay one object.
    origins.set(key, origin);
    return origin;
  };
}

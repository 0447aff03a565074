import { WeirError } from "../../../errors/weir-error.js";
import type { Start } from "../../transport.js";
import { CODE, hasCode } from "../errors.js";
import type { Consumer } from "./consumer.js";
import { Group, keyOf, LATEST, NO_MEMBER, offsetsAt, type TopicPartition } from "./offsets.js";

/**
 * Commits a new group's first offsets, for all its partitions at once and before anyone has joined.
 * From then on a partition without an offset is a new one, and is read from its earliest message.
 */
export async function settleStart(consumer: Consumer, partitions: readonly TopicPartition[]): Promise<void> {
  const { group, context } = consumer;
  const { start } = context;
  if (start === "earliest" || (await group.committed(partitions)).size > 0) return;
  const first = await firstOffsets(consumer, partitions, start);
  const offsets = partitions.flatMap((each) => {
    const offset = first.get(keyOf(each));
    return offset === undefined ? [] : { ...each, offset };
  });
  await group.commit(offsets, NO_MEMBER).catch((error: unknown) => {
    // The group has a member, which settled the start before it joined.
    if (!hasCode(error, CODE.UNKNOWN_MEMBER_ID, CODE.ILLEGAL_GENERATION, CODE.REBALANCE_IN_PROGRESS))
      throw error;
  });
}

async function firstOffsets(
  { cluster, readCommitted, context }: Consumer,
  partitions: readonly TopicPartition[],
  start: Exclude<Start, "earliest">,
): Promise<Map<string, bigint>> {
  if (typeof start === "object" && "group" in start) {
    const other = new Group(cluster, start.group);
    // Its offsets would move on after they were copied, and those messages be handled twice.
    if (!context.readOnly && (await other.isActive())) {
      throw new WeirError(
        "unavailable",
        `waiting for the group ${other.id} to stop, to take over its offsets`,
      );
    }
    const offsets = await other.committed(partitions);
    if (offsets.size === 0)
      throw new WeirError("not_found", `the group ${other.id} has no offsets for this route's topics`);
    return offsets;
  }
  // The ends are taken first, so that a message which arrives between the two questions is not passed over.
  const ends = await offsetsAt(cluster, partitions, LATEST, readCommitted);
  if (start === "latest") return ends;
  return new Map([...ends, ...(await offsetsAt(cluster, partitions, start.time, readCommitted))]);
}

import { WeirError } from "../../../errors/weir-error.js";
import type { Cluster } from "../cluster.js";
import { Coordinator } from "../coordinator.js";
import { CODE, KafkaError } from "../errors.js";
import { CONSUMER_GROUP_DESCRIBE, describeConsumerGroup } from "../workarounds/consumer-group.js";

export const [LATEST, EARLIEST] = [-1, -2];

export interface TopicPartition {
  readonly topic: string;
  readonly partition: number;
}

export interface PartitionOffset extends TopicPartition {
  readonly offset: bigint;
}

/** Who commits. A group with no members takes offsets from `NO_MEMBER`. */
export interface Member {
  readonly memberId: string;
  readonly groupGenerationId: number;
}
export const NO_MEMBER: Member = { memberId: "", groupGenerationId: -1 };

export const keyOf = ({ topic, partition }: TopicPartition): string => `${topic} partition ${partition}`;

export function partitionsOf(topics: ReadonlyMap<string, number>): TopicPartition[] {
  return [...topics].flatMap(([topic, count]) =>
    Array.from({ length: count }, (_, partition) => ({ topic, partition })),
  );
}

export function groupBy<Item, Key>(items: Iterable<Item>, keyFor: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const group = groups.get(keyFor(item));
    if (group) group.push(item);
    else groups.set(keyFor(item), [item]);
  }
  return groups;
}

function byTopic<Item extends TopicPartition>(
  items: readonly Item[],
  fields: (item: Item) => object,
): object[] {
  return [...groupBy(items, ({ topic }) => topic)].map(([topic, each]) => ({
    topic,
    partitions: each.map(fields),
  }));
}

/** The offsets that exist, by `keyOf`. */
function offsetsIn(
  answers: readonly { topic: string; partitions: { partition: number; offset: string }[] }[],
) {
  const entries = answers.flatMap(({ topic, partitions }) =>
    partitions.map(({ partition, offset }) => [keyOf({ topic, partition }), BigInt(offset)] as const),
  );
  return new Map(entries.filter(([, offset]) => offset >= 0n));
}

/** Each partition's first offset at or after a time, or its `EARLIEST` or `LATEST`. */
export async function offsetsAt(
  cluster: Cluster,
  partitions: readonly TopicPartition[],
  timestamp: number,
  readCommitted: boolean,
): Promise<Map<string, bigint>> {
  const byLeader = groupBy(partitions, ({ topic, partition }) => cluster.leadersOf(topic)[partition] ?? -1);
  const answers = [...byLeader].map(async ([leader, led]) => {
    if (leader < 0) throw new WeirError("unavailable", `${keyOf(led[0] as TopicPartition)} has no leader`);
    const topics = byTopic(led, ({ partition }) => ({ partition, timestamp }));
    const fields = { topics, isolationLevel: Number(readCommitted) };
    const { responses } = await cluster.broker(leader, "control").call("ListOffsets", fields);
    for (const { topic, partitions } of responses) {
      const failed = partitions.find(({ errorCode }) => errorCode !== CODE.NONE);
      if (failed)
        throw new KafkaError(failed.errorCode, `find the offsets of ${keyOf({ topic, ...failed })}`);
    }
    return responses;
  });
  return offsetsIn((await Promise.all(answers)).flat());
}

/** A consumer group's coordinator, and the offsets that it keeps. */
export class Group {
  readonly id: string;
  readonly coordinator: Coordinator;

  constructor(cluster: Cluster, id: string) {
    this.id = id;
    this.coordinator = new Coordinator(cluster, "group", id);
  }

  async committed(partitions: readonly TopicPartition[]): Promise<Map<string, bigint>> {
    const { responses } = await this.coordinator.call(
      "OffsetFetch",
      { groupId: this.id, topics: byTopic(partitions, ({ partition }) => ({ partition })) },
      {
        doing: `read the offsets of the group ${this.id}`,
        codes: (answer) => [answer, ...answer.responses.flatMap((each) => each.partitions)],
      },
    );
    return offsetsIn(responses);
  }

  async commit(offsets: readonly PartitionOffset[], member: Member): Promise<void> {
    const topics = byTopic(offsets, ({ partition, offset }) => ({ partition, offset: String(offset) }));
    await this.coordinator.call(
      "OffsetCommit",
      { groupId: this.id, ...member, topics },
      {
        doing: `commit the offsets of the group ${this.id}`,
        codes: ({ responses }) => responses.flatMap((each) => each.partitions),
      },
    );
  }

  /** Whether it has members, of either of Kafka's group protocols. */
  async isActive(): Promise<boolean> {
    const doing = `look at the group ${this.id}`;
    const fields = { groupIds: [this.id] };
    const [group] = (
      await this.coordinator.call("DescribeGroups", fields, { doing, codes: ({ groups }) => groups })
    ).groups;
    if (group?.state !== "Dead") return (group?.members.length ?? 0) > 0;

    const connection = await this.coordinator.connection(doing);
    if (!(await connection.knows(CONSUMER_GROUP_DESCRIBE))) return false;
    const { errorCode, state } = await connection.send(describeConsumerGroup(this.id));
    if (errorCode === CODE.GROUP_ID_NOT_FOUND || errorCode === CODE.UNSUPPORTED_VERSION) return false;
    if (errorCode !== CODE.NONE) throw new KafkaError(errorCode, doing);
    return state !== "Empty" && state !== "Dead";
  }
}

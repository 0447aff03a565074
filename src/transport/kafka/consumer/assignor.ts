import { partitionsOf, type TopicPartition } from "./offsets.js";

export interface Subscriber {
  readonly memberId: string;
  readonly topics: readonly string[];
}

/** Gives each partition to the least loaded member that reads its topic. Replicas may differ during a roll-out. */
export function assign(
  members: readonly Subscriber[],
  topics: ReadonlyMap<string, number>,
): Map<string, TopicPartition[]> {
  const shares = members
    .toSorted((a, b) => (a.memberId < b.memberId ? -1 : 1))
    .map((member) => ({ ...member, partitions: [] as TopicPartition[] }));
  for (const partition of partitionsOf(topics)) {
    const readers = shares.filter((share) => share.topics.includes(partition.topic));
    readers.sort((a, b) => a.partitions.length - b.partitions.length)[0]?.partitions.push(partition);
  }
  return new Map(shares.map(({ memberId, partitions }) => [memberId, partitions]));
}

import { untilAborted } from "../../until-aborted.js";
import { CODE, hasCode, KafkaError } from "../errors.js";
import { type Answers, MemberAssignment, MemberMetadata } from "../workarounds/kafkajs.js";
import { assign } from "./assignor.js";
import type { Consumer } from "./consumer.js";
import { Generation } from "./generation.js";
import { groupBy, type TopicPartition } from "./offsets.js";

const LEAVE_MS = 2000;
const JOIN_AGAIN = [
  CODE.MEMBER_ID_REQUIRED,
  CODE.UNKNOWN_MEMBER_ID,
  CODE.ILLEGAL_GENERATION,
  CODE.REBALANCE_IN_PROGRESS,
];

/** This replica's place in its consumer group. */
export class Membership {
  readonly #consumer: Consumer;
  #memberId = "";

  constructor(consumer: Consumer) {
    this.#consumer = consumer;
  }

  /** Waits for the other members, and gives this one's partitions. */
  async join(
    topics: ReadonlyMap<string, number>,
    signal: AbortSignal,
  ): Promise<{ generation: Generation; partitions: TopicPartition[] }> {
    for (;;) {
      try {
        return await untilAborted(this.#joinOnce(topics), signal).then(({ member, partitions }) => ({
          generation: new Generation(this.#consumer, member),
          partitions,
        }));
      } catch (error) {
        if (!hasCode(error, ...JOIN_AGAIN)) throw error;
        if (hasCode(error, CODE.UNKNOWN_MEMBER_ID)) this.#memberId = "";
      }
    }
  }

  /** Spares the others a wait of `session_timeout`, which is all that a failure here costs. */
  async leave(): Promise<void> {
    const { group, cluster } = this.#consumer;
    cluster.hangUp("join");
    if (this.#memberId === "") return;
    const fields = { groupId: group.id, memberId: this.#memberId };
    const leaving = group.coordinator.call("LeaveGroup", fields, { doing: "leave the group" });
    await untilAborted(leaving, AbortSignal.timeout(LEAVE_MS)).catch(() => {});
  }

  async #joinOnce(topics: ReadonlyMap<string, number>) {
    const { group, options } = this.#consumer;
    // A member's join starts a rebalance only if what it says has changed, so it says how many partitions it saw.
    const userData = Buffer.from([...topics.values()].join());
    const metadata = MemberMetadata.encode({ version: 0, topics: [...topics.keys()], userData });
    const call = {
      doing: `join the group ${group.id}`,
      lane: "join",
      extraMs: options.rebalance_timeout,
    } as const;
    const joined = await group.coordinator.call(
      "JoinGroup",
      {
        groupId: group.id,
        memberId: this.#memberId,
        sessionTimeout: options.session_timeout,
        rebalanceTimeout: options.rebalance_timeout,
        protocolType: "consumer",
        groupProtocols: [{ name: "roundrobin", metadata }],
      },
      { ...call, codes: (answer) => (answer.errorCode === CODE.MEMBER_ID_REQUIRED ? [] : [answer]) },
    );
    const { memberId, generationId } = joined;
    this.#memberId = memberId;
    if (joined.errorCode !== CODE.NONE) throw new KafkaError(joined.errorCode, call.doing);

    const groupAssignment = joined.leaderId === memberId ? await this.#shareOut(joined.members, topics) : [];
    const fields = { groupId: group.id, generationId, memberId, groupAssignment };
    const { memberAssignment } = await group.coordinator.call("SyncGroup", fields, call);
    const partitions = Object.entries(MemberAssignment.decode(memberAssignment)?.assignment ?? {}).flatMap(
      ([topic, indexes]) => indexes.map((partition) => ({ topic, partition })),
    );
    return { member: { memberId, groupGenerationId: generationId }, partitions };
  }

  async #shareOut(
    members: Answers["JoinGroup"]["members"],
    seen: ReadonlyMap<string, number>,
  ): Promise<object[]> {
    const subscribers = members.map(({ memberId, memberMetadata }) => ({
      memberId,
      ...MemberMetadata.decode(memberMetadata),
    }));
    const topics = await this.#consumer.cluster.metadata([
      ...new Set(subscribers.flatMap((each) => each.topics)),
    ]);
    // This answer may come from a broker that is behind, and nothing would notice a partition left out.
    const counts = new Map(
      topics.map(({ topic, partitionMetadata }) => [
        topic,
        Math.max(partitionMetadata.length, seen.get(topic) ?? 0),
      ]),
    );
    return [...assign(subscribers, counts)].map(([memberId, partitions]) => {
      const byTopic = [...groupBy(partitions, ({ topic }) => topic)];
      const assignment = Object.fromEntries(
        byTopic.map(([topic, each]) => [topic, each.map(({ partition }) => partition)]),
      );
      return { memberId, memberAssignment: MemberAssignment.encode({ version: 0, assignment }) };
    });
  }
}

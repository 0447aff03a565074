import { didYouMean } from "../../errors/suggest.js";
import { WeirError } from "../../errors/weir-error.js";
import { sleep } from "../backoff.js";
import type { Cluster, TopicMetadata } from "./cluster.js";
import { CODE, KafkaError } from "./errors.js";
import type { Create } from "./options.js";
import type { Subscription } from "./subscription.js";
import { mayUseTopic, type Operation } from "./workarounds/permissions.js";

export const VERBS = { Read: "read", Write: "write to" } as const;

const TOPIC_RESOURCE = 2;
/** News of a topic takes a moment to reach every broker. */
const [LOOKS, LOOKS_AFTER_CREATING, LOOK_MS] = [3, 50, 100];

const isMissing = ({ topicErrorCode }: TopicMetadata): boolean =>
  topicErrorCode === CODE.UNKNOWN_TOPIC_OR_PARTITION;

/** The topics that a subscription means now, each with its number of partitions. Throws if one is missing. */
export async function findTopics(cluster: Cluster, subscription: Subscription): Promise<Map<string, number>> {
  let found = await lookFor(cluster, "topics" in subscription ? subscription.topics : [], LOOKS);
  if ("pattern" in subscription) {
    found = found.filter(({ topic, isInternal }) => !isInternal && subscription.pattern.test(topic));
    if (found.length === 0)
      throw new WeirError("not_found", `no topic that Weir may see matches ${subscription.pattern}`);
  }
  for (const each of found) {
    if (isMissing(each)) throw new WeirError("not_found", `the Kafka topic ${each.topic} does not exist`);
    if (each.topicErrorCode !== CODE.NONE)
      throw new KafkaError(each.topicErrorCode, `use the topic ${each.topic}`);
  }
  const counts = found.map(({ topic, partitionMetadata }) => [topic, partitionMetadata.length] as const);
  return new Map(counts.sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** Checks a topic at the start, and creates it if it is missing and that was asked for. */
export async function ensureTopic(cluster: Cluster, topic: string, create: Create): Promise<void> {
  if (await appears(cluster, topic, create ? 1 : LOOKS)) return;
  if (!create) {
    const hint = didYouMean(
      topic,
      (await cluster.metadata([])).map((each) => each.topic),
    );
    throw new WeirError(
      "not_found",
      `the Kafka topic ${topic} does not exist.${hint} Create it, or set create_topics.`,
    );
  }
  await createTopic(cluster, topic, create, { validateOnly: false });
  if (!(await appears(cluster, topic, LOOKS_AFTER_CREATING))) {
    throw new WeirError("unavailable", `the new Kafka topic ${topic} is not ready yet`);
  }
}

export async function createTopic(
  cluster: Cluster,
  topic: string,
  create: Create,
  { validateOnly, compacted = false }: { readonly validateOnly: boolean; readonly compacted?: boolean },
): Promise<void> {
  const { partitions, replicas } = typeof create === "object" ? create : {};
  const configEntries = compacted ? [{ name: "cleanup.policy", value: "compact" }] : [];
  const topics = [{ topic, numPartitions: partitions, replicationFactor: replicas, configEntries }];
  const fields = { topics, validateOnly, timeout: cluster.options.request_timeout };
  const { topicErrors } = await cluster.controller().call("CreateTopics", fields);
  for (const { errorCode, errorMessage } of topicErrors) {
    if (errorCode === CODE.NONE || errorCode === CODE.TOPIC_ALREADY_EXISTS) continue;
    throw new KafkaError(errorCode, `create the topic ${topic}`, errorMessage);
  }
}

async function appears(cluster: Cluster, topic: string, looks: number): Promise<boolean> {
  return !(await lookFor(cluster, [topic], looks)).some(isMissing);
}

async function lookFor(cluster: Cluster, topics: readonly string[], looks: number): Promise<TopicMetadata[]> {
  for (let look = 1; ; look++) {
    const found = await cluster.metadata(topics);
    if (look === looks || !found.some(isMissing)) return found;
    await sleep(LOOK_MS);
  }
}

/** So that a missing permission shows at the start, and not at the first bad message. */
export async function checkPermission(cluster: Cluster, topic: string, operation: Operation): Promise<void> {
  const { allowed } = await cluster.askAny((any) => any.send(mayUseTopic(topic, operation)));
  if (!allowed)
    throw new KafkaError(CODE.TOPIC_AUTHORIZATION_FAILED, `${VERBS[operation]} the topic ${topic}`);
}

export interface TopicSettings {
  readonly maxBytes: number;
  readonly compacted: boolean;
  readonly stampedByBroker: boolean;
  readonly minInSync: number;
  /** Undefined if messages are not deleted for their age. */
  readonly retentionMs: number | undefined;
}

/** Undefined if Weir may not read them. */
export async function topicSettings(cluster: Cluster, topic: string): Promise<TopicSettings | undefined> {
  const fields = { resources: [{ type: TOPIC_RESOURCE, name: topic }] };
  const [resource] = (await cluster.askAny((any) => any.call("DescribeConfigs", fields))).resources;
  if (resource === undefined || resource.errorCode === CODE.TOPIC_AUTHORIZATION_FAILED) return undefined;
  if (resource.errorCode !== CODE.NONE)
    throw new KafkaError(resource.errorCode, `read the settings of the topic ${topic}`);
  const settings = new Map(
    resource.configEntries.map(({ configName, configValue }) => [configName, configValue]),
  );
  const retentionMs = Number(settings.get("retention.ms") ?? -1);
  const deletes = settings.get("cleanup.policy")?.includes("delete") && retentionMs >= 0;
  return {
    retentionMs: deletes ? retentionMs : undefined,
    maxBytes: Number(settings.get("max.message.bytes") ?? Number.POSITIVE_INFINITY),
    compacted: settings.get("cleanup.policy")?.includes("compact") ?? false,
    stampedByBroker: settings.get("message.timestamp.type") === "LogAppendTime",
    minInSync: Number(settings.get("min.insync.replicas") ?? 1),
  };
}

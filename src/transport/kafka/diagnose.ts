import { WeirError } from "../../errors/weir-error.js";
import type { Diagnosis, Endpoint, TransportContext } from "../transport.js";
import { Cluster } from "./cluster.js";
import { Group, NO_MEMBER } from "./consumer/offsets.js";
import { Coordinator } from "./coordinator.js";
import { CODE, expected, hasCode } from "./errors.js";
import {
  type ConnectionOptions,
  type Create,
  nameOf,
  type SinkOptions,
  type SourceOptions,
} from "./options.js";
import { compactedDeadLetters } from "./producer/sink.js";
import { transactionalIdOf } from "./producer/transaction.js";
import { parseSubscription, type Subscription } from "./subscription.js";
import { checkPermission, createTopic, ensureTopic, findTopics, topicSettings, VERBS } from "./topics.js";

export function diagnoseSource(
  endpoint: Endpoint<SourceOptions, ConnectionOptions>,
  context: TransportContext,
) {
  return examine(endpoint, context, async (exam) => {
    const subscription = parseSubscription(endpoint.target) as Subscription;
    const topics =
      "topics" in subscription
        ? subscription.topics
        : [...(await findTopics(exam.cluster, subscription)).keys()];
    for (const topic of topics) await exam.topic(topic, endpoint.options.create);
    await exam.group(topics[0] as string);
  });
}

export function diagnoseSink(endpoint: Endpoint<SinkOptions, ConnectionOptions>, context: TransportContext) {
  return examine(endpoint, context, (exam) => exam.topic(endpoint.target, endpoint.options.create));
}

async function examine(
  { connection }: Endpoint<unknown, ConnectionOptions>,
  context: TransportContext,
  steps: (exam: Examination) => Promise<void>,
): Promise<Diagnosis[]> {
  const exam = new Examination(new Cluster(connection, context.folder), context);
  try {
    await exam.cluster.metadata([]);
    const signedIn = connection.sasl ? ` and signed in by ${connection.sasl.mechanism}` : "";
    if (context.role === "from")
      exam.note("ok", `connected to ${connection.brokers.map(nameOf).join(", ")}${signedIn}`);
    await steps(exam);
  } catch (error) {
    exam.note("failed", expected(error).message);
  } finally {
    exam.cluster.close();
  }
  return exam.found;
}

/** Asks a cluster what a route would need of it, and changes nothing. */
class Examination {
  readonly cluster: Cluster;
  readonly found: Diagnosis[] = [];
  readonly #context: TransportContext;

  constructor(cluster: Cluster, context: TransportContext) {
    this.cluster = cluster;
    this.#context = context;
  }

  note(status: Diagnosis["status"], message: string, more: Partial<Diagnosis> = {}): void {
    this.found.push({ status, message, ...more });
  }

  async topic(topic: string, create: Create): Promise<void> {
    const { role } = this.#context;
    const operation = role === "from" ? "Read" : "Write";
    const creates = create ?? this.cluster.options.create_topics;
    const grant = `--operation ${operation} --operation DescribeConfigs${creates ? " --operation Create" : ""} --topic ${topic}`;
    const acl = this.#acl(grant);
    try {
      await ensureTopic(this.cluster, topic, false);
      await findTopics(this.cluster, { topics: [topic] });
      await checkPermission(this.cluster, topic, operation);
    } catch (thrown) {
      const { code, message } = expected(thrown);
      if (code !== "not_found")
        this.note("failed", message, code === "permission_denied" ? { request: acl } : {});
      else if (creates) {
        const rehearse = () => createTopic(this.cluster, topic, creates, { validateOnly: true });
        await this.#may(`create the topic ${topic}`, grant, rehearse);
      } else this.note("failed", message, { request: `kafka-topics.sh --create --topic ${topic}` });
      return;
    }

    const partitions = (await this.cluster.metadata([topic]))[0]?.partitionMetadata ?? [];
    const settings = await topicSettings(this.cluster, topic);
    const size = settings ? `, messages up to ${settings.maxBytes} bytes` : "";
    const about = `may ${VERBS[operation]} ${topic}: ${partitions.length} partition${partitions.length === 1 ? "" : "s"}${size}`;
    this.note("ok", about, settings && { maxBytes: settings.maxBytes });
    if (role === "from") return;
    if (settings === undefined) {
      this.note("warning", `cannot read the size limit and clean-up policy of ${topic}`, { request: acl });
      return;
    }
    if (settings.compacted && role === "dlq") {
      const request = `kafka-configs.sh --alter --topic ${topic} --add-config cleanup.policy=delete`;
      this.note("failed", compactedDeadLetters(topic), { request });
    } else if (settings.compacted)
      this.note("warning", `${topic} is compacted, so a message without a key is dead-lettered`);
    if (settings.stampedByBroker && role === "to")
      this.note("warning", `${topic} replaces each timestamp with its own`);
    if (settings.minInSync < 2 && partitions.some(({ replicas }) => replicas.length > 1)) {
      this.note("warning", `${topic} has min.insync.replicas=1, so one broker alone can confirm a message`);
    }
  }

  async group(topic: string): Promise<void> {
    const { group: id, exactlyOnce, start } = this.#context;
    // A heartbeat from nobody needs the same permission as a join, and disturbs no member.
    const heartbeat = (doing: string) =>
      new Group(this.cluster, id).coordinator
        .call("Heartbeat", { groupId: id, ...NO_MEMBER, memberId: "weir-doctor" }, { doing })
        .catch((error: unknown) =>
          hasCode(error, CODE.UNKNOWN_MEMBER_ID) ? undefined : Promise.reject(error),
        );
    await this.#may(`join the group ${id}`, `--operation Read --group ${id}`, heartbeat);
    if (exactlyOnce) {
      const acl = `--operation Write --transactional-id ${id}/ --resource-pattern-type prefixed`;
      const coordinator = new Coordinator(this.cluster, "transaction", transactionalIdOf(id, topic, 0));
      await this.#may(`use the transactional ids ${id}/*`, acl, (doing) => coordinator.locate(doing));
    }
    if (typeof start === "object" && "group" in start) {
      const acl = `--operation Describe --group ${quoted(start.group)}`;
      await this.#may(`look at the group ${start.group}`, acl, () =>
        new Group(this.cluster, start.group).isActive(),
      );
    }
  }

  async #may(doing: string, acl: string, attempt: (doing: string) => Promise<unknown>): Promise<void> {
    try {
      await attempt(doing);
      this.note("ok", `may ${doing}`);
    } catch (error) {
      const denied = error instanceof WeirError && error.code === "permission_denied";
      this.note("failed", expected(error).message, denied ? { request: this.#acl(acl) } : {});
    }
  }

  #acl(grant: string): string {
    const { sasl } = this.cluster.options;
    const user = sasl && "username" in sasl ? sasl.username : "PRINCIPAL";
    return `kafka-acls.sh --add --allow-principal ${quoted(`User:${user}`)} ${grant}`;
  }
}

/** For a shell, since the command is printed to be pasted. */
function quoted(word: string): string {
  return /^[\w:.@/-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

import { WeirError } from "../../errors/weir-error.js";
import { expected } from "./errors.js";
import { type BrokerAddress, type ConnectionOptions, nameOf } from "./options.js";
import { connectionSettings } from "./security.js";
import { BrokerConnection, type ConnectionSettings } from "./workarounds/connection.js";
import type { Answers } from "./workarounds/kafkajs.js";

/** A broker cut off from its controller gives old answers for ever, so no broker is asked for long. */
const QUESTIONS_PER_BROKER = 5;

/** A broker answers a connection's requests one by one, so a request that it holds gets a connection to itself. */
export type Lane = "control" | "group" | "join" | "fetch" | "produce";

export type TopicMetadata = Answers["Metadata"]["topicMetadata"][number];

/** The connections to one cluster, and what it last said of its brokers and leaders. */
export class Cluster {
  readonly options: ConnectionOptions;
  readonly #settings: ConnectionSettings;
  readonly #connections = new Map<string, BrokerConnection>();
  readonly #retired = new Set<BrokerConnection>();
  readonly #leaders = new Map<string, number[]>();
  readonly #lookingUp = new Map<string, Promise<TopicMetadata[]>>();
  #brokers = new Map<number, BrokerAddress>();
  #controller = -1;
  #questions = 0;
  #closed = false;

  constructor(options: ConnectionOptions, folder: string) {
    this.options = options;
    this.#settings = connectionSettings(options, folder);
  }

  /** Asks about these topics, or about all if none is named. It never creates one. */
  metadata(topics: readonly string[]): Promise<TopicMetadata[]> {
    const key = topics.join();
    const lookup =
      this.#lookingUp.get(key) ?? this.#lookUp(topics).finally(() => this.#lookingUp.delete(key));
    this.#lookingUp.set(key, lookup);
    return lookup;
  }

  /** As of the last `metadata`; -1 for a partition without a leader. */
  leadersOf(topic: string): readonly number[] {
    return this.#leaders.get(topic) ?? [];
  }

  broker(id: number, lane: Lane): BrokerConnection {
    const address = this.#brokers.get(id);
    if (address === undefined) throw new WeirError("unavailable", `the Kafka broker with id ${id} is down`);
    return this.connection(address, lane);
  }

  controller(): BrokerConnection {
    return this.broker(this.#controller, "control");
  }

  connection({ host, port }: BrokerAddress, lane: Lane): BrokerConnection {
    if (this.#closed) throw new WeirError("unavailable", "the connections to Kafka are closed");
    const key = `${lane} ${nameOf({ host, port })}`;
    const known = this.#connections.get(key);
    if (known?.usable) return known;
    if (known) this.#retire(known);
    const connection = new BrokerConnection({ host, port }, this.#settings);
    this.#connections.set(key, connection);
    return connection;
  }

  /** Tries each broker in turn. If none answers, it throws the error that says most. */
  async askAny<Answer>(ask: (connection: BrokerConnection) => Promise<Answer>): Promise<Answer> {
    const known = [...this.#brokers.values()];
    const first = Math.floor(this.#questions++ / QUESTIONS_PER_BROKER) % Math.max(1, known.length);
    const inTurn = [...known.slice(first), ...known.slice(0, first), ...this.options.brokers];
    const errors: WeirError[] = [];
    for (const address of new Map(inTurn.map((each) => [nameOf(each), each])).values()) {
      try {
        return await ask(this.connection(address, "control"));
      } catch (error) {
        errors.push(expected(error));
      }
    }
    throw errors.find(({ retryable }) => !retryable) ?? errors[0];
  }

  /** Ends whatever waits on a lane. */
  hangUp(lane: Lane): void {
    for (const [key, connection] of this.#connections) if (key.startsWith(lane)) connection.close();
  }

  close(): void {
    this.#closed = true;
    for (const connection of [...this.#connections.values(), ...this.#retired]) connection.close();
  }

  async #lookUp(topics: readonly string[]): Promise<TopicMetadata[]> {
    const { brokers, controllerId, topicMetadata } = await this.askAny(async (connection) => {
      const answer = await connection.call("Metadata", { topics, allowAutoTopicCreation: false });
      // A broker that has just started knows of nothing yet, which does not mean that a topic is missing.
      if (answer.brokers.length === 0) throw new WeirError("unavailable", "Kafka is still starting");
      return answer;
    });
    this.#brokers = new Map(
      brokers.toSorted((a, b) => a.nodeId - b.nodeId).map((broker) => [broker.nodeId, broker]),
    );
    this.#controller = controllerId;
    for (const { topic, partitionMetadata } of topicMetadata) {
      const inOrder = partitionMetadata.toSorted((a, b) => a.partitionId - b.partitionId);
      this.#leaders.set(
        topic,
        inOrder.map(({ leader }) => leader),
      );
    }
    return topicMetadata;
  }

  #retire(connection: BrokerConnection): void {
    connection.retire();
    this.#retired.add(connection);
    for (const each of this.#retired) if (each.finished) this.#retired.delete(each);
  }
}

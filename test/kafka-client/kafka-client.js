import { startJvm } from "./jvm.js";
import { fromWire, toWire, wireChunks } from "./records.js";

/**
 * Kafka's own Java client, which shares no code with Weir and so can judge it. Without `bootstrap`,
 * only `encodeBatch`, `decodeBatch` and `partitionsOf` work.
 *
 * A record is `{ key, value, headers: [[name, value]], partition, timestamp }`, each part optional.
 * Bytes go in as a Buffer, a string or null, and come out as a Buffer or null. Offsets are strings,
 * and so is a timestamp past 2^53.
 */
export async function kafkaClient(bootstrap) {
  const { call, close } = await startJvm(bootstrap === undefined ? [] : [bootstrap]);

  async function produce(topic, records, { compression = "none", transaction, config = {} } = {}) {
    if (![undefined, "commit", "abort", "open"].includes(transaction)) {
      throw new Error(`transaction must be commit, abort or open, not ${transaction}`);
    }
    const writer = await call("Writers.open", { compression, transactional: Boolean(transaction), config });
    const end = (how) => call("Writers.close", { writer, transaction: how });
    const written = [];
    try {
      for (const chunk of wireChunks(records)) {
        for (const position of await call("Writers.write", { writer, topic, records: chunk }))
          written.push(position);
      }
    } catch (error) {
      await end(transaction && "abort").catch(() => {});
      throw error;
    }

    // Kafka answers before it writes a transaction's markers, and a reader is held back until it has.
    async function endTransaction(how) {
      const firstOffsets = new Map(written.toReversed().map(({ partition, offset }) => [partition, offset]));
      await end(how);
      await call("Topics.awaitMarkers", { topic, offsets: Object.fromEntries(firstOffsets) });
    }
    if (transaction === "open") {
      return { written, commit: () => endTransaction("commit"), abort: () => endTransaction("abort") };
    }
    await (transaction ? endTransaction(transaction) : end());
    return { written };
  }

  async function* stream(topic, { isolation = "read_committed", from } = {}) {
    const reader = await call("Readers.open", { topic, isolation, from });
    const read = () => call("Readers.read", { reader });
    try {
      for (let rows = await read(); rows.length > 0; rows = await read()) yield rows.map(fromWire);
    } finally {
      await call("Readers.close", { reader });
    }
  }

  async function consume(topic, options) {
    const chunks = [];
    for await (const chunk of stream(topic, options)) chunks.push(chunk);
    return chunks.flat().sort((a, b) => a.partition - b.partition);
  }

  return {
    createTopic: (topic, { partitions = 1, replicas, config = {} } = {}) =>
      call("Topics.create", { topic, partitions, replicas, config }),
    deleteTopic: (topic) => call("Topics.delete", { topic }),
    listTopics: () => call("Topics.list"),
    /** `total` counts the partitions that are there already. */
    addPartitions: (topic, total) => call("Topics.addPartitions", { topic, total }),
    setTopicConfig: (topic, config) => call("Topics.setConfig", { topic, config }),
    topicConfig: (topic) => call("Topics.config", { topic }),

    /** Takes any iterable. Gives `{ written: [{ partition, offset }] }`, with `commit` and `abort` if "open". */
    produce,
    /** Every record up to the current end, by partition and then offset. `from` is a list like `endOffsets`. */
    consume,
    /** The same records as `consume`, in arrays of some thousands, for `for await`. */
    stream,
    /** A list, by partition. */
    endOffsets: (topic, { isolation } = {}) => call("Topics.endOffsets", { topic, isolation }),
    deleteRecords: (topic, partition, before) => call("Topics.deleteRecords", { topic, partition, before }),

    /** `{ TOPIC: { PARTITION: offset } }`, as `setGroupOffsets` takes. */
    committedOffsets: (group) => call("Groups.offsets", { group }),
    setGroupOffsets: (group, offsets) => call("Groups.setOffsets", { group, offsets }),
    /** `[{ memberId, clientId, assignment: [{ topic, partition }] }]` */
    groupMembers: (group) => call("Groups.members", { group }),
    /** Joins as a consumer that reads nothing, by the `classic` or `consumer` protocol. Gives a function that leaves. */
    async joinGroup(group, topic, protocol) {
      const reader = await call("Readers.join", { group, topic, protocol });
      return () => call("Readers.close", { reader });
    },

    /** Broker ids, by partition; -1 where there is no leader. */
    leaders: (topic) => call("Topics.leaders", { topic }),
    inSyncReplicas: (topic) => call("Topics.inSyncReplicas", { topic }),
    /** To `broker`, or to another replica that is in sync. Gives the new leader. */
    moveLeader: (topic, partition, broker) => call("Topics.moveLeader", { topic, partition, broker }),

    /** `[{ user, resource: "topic", name, operations: ["read"], prefixed?, deny? }]`, in Kafka's own names. */
    createAcls: (acls) => call("Acls.create", acls),
    deleteAcls: (acls) => call("Acls.delete", acls),
    /** Runs `kafka-acls.sh`, `kafka-topics.sh` or `kafka-configs.sh` on this cluster, and gives its exit status. */
    runTool: (script, ...words) => call("Tools.run", { script, words }),

    /** One batch, as the log stores it. A record may give its own `offset`, to leave a gap. */
    async encodeBatch(records, { compression = "none", baseOffset = "0" } = {}) {
      const bytes = await call("Batches.encode", { records: records.map(toWire), compression, baseOffset });
      return Buffer.from(bytes, "base64");
    },
    /** The records of one batch or several. Rejects a bad checksum and a batch that is cut short. */
    async decodeBatch(bytes) {
      const rows = await call("Batches.decode", { bytes: bytes.toString("base64") });
      return rows.map(fromWire).map(({ partition: _, ...record }) => record);
    },
    /** Where the Java producer puts each key, in a topic of `count` partitions. */
    partitionsOf: (keys, count) =>
      call("Batches.partitionsOf", { keys: keys.map((key) => key.toString("base64")), count }),

    close,
  };
}

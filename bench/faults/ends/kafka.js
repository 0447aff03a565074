import { toWire } from "../../../test/kafka-client/records.js";

/** Under Weir's defaults, a lost answer would take 30 s of the run. */
const TIMEOUTS = { request_timeout: "3s", connect_timeout: "3s" };

async function createTopic(topic, { brokers, fault, numbering }) {
  const system = await brokers.kafka(fault.kafkaBrokers);
  await system.client.createTopic(topic, { partitions: numbering.lanes });
  return {
    system,
    topic,
    connection: { kafka: { brokers: system.cluster.bootstrap, ...(fault.impatient && TIMEOUTS) } },
    address: { address: `kafka:${topic}` },
    remove: () => system.client.deleteTopic(topic),
  };
}

/** A topic, written and read by Kafka's Java client. */
export const kafkaTopic = {
  partitioned: true,
  perSecond: 2000,

  async source(name, setting) {
    const end = await createTopic(name, setting);
    const { client, jvm } = end.system;
    const { numbering, fault, group } = setting;
    const writer = await jvm.call("Writers.open", { compression: "none", transactional: false, config: {} });
    const ends = new Array(numbering.lanes).fill(0);
    const committed = async () => {
      const offsets = (await client.committedOffsets(group))[name] ?? {};
      return ends.map((_, partition) => Number(offsets[partition] ?? 0));
    };
    return {
      ...end,
      address: { ...end.address, ...(fault.impatient && { session_timeout: "2s" }) },
      /** The producer is idempotent and retries by itself, so all are stored once, or the trial fails. */
      async send(numbers) {
        const records = numbers.map((number) => {
          const partition = numbering.laneOf(number);
          return toWire({ partition, key: `lane-${partition}`, value: numbering.textOf(number) });
        });
        const written = await jvm.call("Writers.write", { writer, topic: name, records });
        for (const { partition, offset } of written) ends[partition] = Number(offset) + 1;
        return numbers;
      },
      backlog: async () => (await committed()).reduce((sum, offset, at) => sum + ends[at] - offset, 0),
      unseen: 0,
      readers: async () => (await client.groupMembers(group)).length,
      mark() {
        const marked = [...ends];
        return async () => (await committed()).every((offset, at) => offset > marked[at]);
      },
      remove: () => jvm.call("Writers.close", { writer }).then(end.remove),
    };
  },

  async sink(name, setting) {
    const end = await createTopic(name, setting);
    const { client } = end.system;
    // Once a topic has an ACL, whatever that does not allow is denied.
    const readOnly = [
      { user: "ANONYMOUS", resource: "topic", name, operations: ["read", "describe_configs"] },
    ];
    const sum = (offsets) => offsets.reduce((total, offset) => total + Number(offset), 0);
    return {
      ...end,
      refuse: () => client.createAcls(readOnly),
      accept: () => client.deleteAcls(readOnly),
      /** An open transaction hides all that follows it from a reader. */
      async isSettled() {
        const stable = sum(await client.endOffsets(name, { isolation: "read_committed" }));
        return stable === sum(await client.endOffsets(name));
      },
      async *read({ isolation } = {}) {
        for await (const records of client.stream(name, { isolation }))
          yield records.map(({ value }) => String(value));
      },
    };
  },
};

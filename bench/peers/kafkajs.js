import kafkajs from "kafkajs";
import { createJudge, deadLetter, sayRunning, settings } from "./judge.js";

const { CompressionTypes, Kafka, logLevel, Partitioners } = kafkajs;
/** kafkajs groups a request's messages in quadratic time, so a whole fetch in one request would cost it more. */
const MESSAGES_PER_REQUEST = 500;
const BYTES_PER_REQUEST = 500_000;

const { brokers, group, from, to, dlq, partitions, exactlyOnce, patienceMs } = settings;
const compression = settings.compression === "gzip" ? CompressionTypes.GZIP : CompressionTypes.None;
const kafka = new Kafka({
  brokers: brokers.split(","),
  requestTimeout: patienceMs,
  connectionTimeout: patienceMs,
  logLevel: logLevel.ERROR,
});
const judge = await createJudge();

async function connectProducer(transactionalId) {
  const producer = kafka.producer({
    idempotent: true,
    transactionalId,
    createPartitioner: Partitioners.DefaultPartitioner,
  });
  await producer.connect();
  return producer;
}

async function forward({ partition, messages }, sender) {
  for (let next = 0; next < messages.length; ) {
    const [valid, dead] = [[], []];
    const end = Math.min(messages.length, next + MESSAGES_PER_REQUEST);
    for (let bytes = 0; next < end && bytes < BYTES_PER_REQUEST; next++) {
      const { key, value: original, headers, timestamp, offset } = messages[next];
      const { value, errors } = judge(original);
      if (errors) {
        dead.push({
          partition,
          key,
          value: deadLetter(original, errors, { topic: from, partition, offset }),
        });
      } else valid.push({ partition, key, value, headers, timestamp });
      bytes += original.length;
    }
    const topicMessages = [
      { topic: to, messages: valid },
      { topic: dlq, messages: dead },
    ].filter(({ messages }) => messages.length > 0);
    await sender.sendBatch({ topicMessages, acks: -1, compression });
  }
}

async function atLeastOnce() {
  const producer = await connectProducer();
  return { autoCommitInterval: 100, eachBatch: ({ batch }) => forward(batch, producer) };
}

/** One transactional id for each partition, as kafkajs's manual asks. */
async function inTransactions() {
  const producers = [];
  for (let partition = 0; partition < partitions; partition++)
    producers.push(await connectProducer(`${group}-${partition}`));
  async function eachBatch({ batch }) {
    const transaction = await producers[batch.partition].transaction();
    await forward(batch, transaction);
    const position = { partition: batch.partition, offset: String(BigInt(batch.lastOffset()) + 1n) };
    await transaction.sendOffsets({
      consumerGroupId: group,
      topics: [{ topic: from, partitions: [position] }],
    });
    await transaction.commit();
  }
  return { autoCommit: false, eachBatch };
}

const consumer = kafka.consumer({
  groupId: group,
  sessionTimeout: patienceMs,
  rebalanceTimeout: patienceMs,
  readUncommitted: false,
});
consumer.on(consumer.events.GROUP_JOIN, sayRunning);
consumer.on(consumer.events.CRASH, () => process.exit(1));
await consumer.connect();
await consumer.subscribe({ topic: from, fromBeginning: true });
await consumer.run({
  partitionsConsumedConcurrently: partitions,
  ...(await (exactlyOnce ? inTransactions() : atLeastOnce())),
});

import { once } from "node:events";
import { Consumer, Producer } from "@platformatic/kafka";
import { createJudge, deadLetter, sayRunning, settings } from "./judge.js";

/** So that a request's dead letters stay under the broker's limit. */
const BYTES_PER_REQUEST = 400_000;
const COMMIT_MS = 100;

const { brokers, group, from, to, dlq, compression, exactlyOnce, patienceMs } = settings;
const judge = await createJudge();
const client = {
  clientId: group,
  bootstrapBrokers: brokers.split(","),
  timeout: patienceMs,
  connectTimeout: patienceMs,
  requestTimeout: patienceMs,
};
const producer = new Producer({
  ...client,
  idempotent: true,
  acks: -1,
  compression,
  ...(exactlyOnce && { transactionalId: group }),
});
const consumer = new Consumer({
  ...client,
  groupId: group,
  sessionTimeout: patienceMs,
  rebalanceTimeout: patienceMs,
  // Its own commits come at the fetch, before the output is stored.
  autocommit: false,
  // Its default of 10 MB is no quicker, and holds more in memory.
  maxBytes: 1024 * 1024,
});
const stream = await consumer.consume({ topics: [from], mode: "committed", fallbackMode: "earliest" });
// It fetches only while it has a listener.
stream.on("readable", () => {});
sayRunning();

/** Sends one request's worth of what has been fetched, and notes the last message of each partition. */
async function forward(sender, lastOf) {
  const messages = [];
  const last = new Map();
  for (let bytes = 0; bytes < BYTES_PER_REQUEST && stream.readableLength > 0; ) {
    const message = stream.read();
    const { key, value: original, headers, timestamp, partition, offset } = message;
    const { value, errors } = judge(original);
    if (errors) {
      const letter = deadLetter(original, errors, { topic: from, partition, offset: String(offset) });
      messages.push({ topic: dlq, partition, key, value: letter });
    } else messages.push({ topic: to, partition, key, value, headers, timestamp });
    last.set(partition, message);
    bytes += original.length;
  }
  await sender.send({ messages });
  for (const [partition, message] of last) lastOf.set(partition, message);
}

async function fetched() {
  while (stream.readableLength === 0) await once(stream, "readable");
}

async function atLeastOnce() {
  const lastOf = new Map();
  setInterval(() => {
    for (const message of lastOf.values()) message.commit();
    lastOf.clear();
  }, COMMIT_MS);
  for (;;) {
    await fetched();
    await forward(producer, lastOf);
  }
}

async function inTransactions() {
  for (;;) {
    await fetched();
    const transaction = await producer.beginTransaction();
    const lastOf = new Map();
    const end = performance.now() + COMMIT_MS;
    while (stream.readableLength > 0 && performance.now() < end) await forward(transaction, lastOf);
    await transaction.addConsumer(consumer);
    for (const message of lastOf.values()) await transaction.addOffset(message);
    await transaction.commit();
  }
}

await (exactlyOnce ? inTransactions() : atLeastOnce());

import type { Message, Origin } from "../../ports.js";

/** The indexes of the messages that go to each of a topic's partitions, in their order. */
export function sharesOf(messages: readonly Message[], origin: Origin, count: number): Map<number, number[]> {
  // Keyless messages of one origin stay together, so that they keep their order.
  const home = (origin.partition ?? positive(murmur2(Buffer.from(origin.address)))) % count;
  // Whatever hash the producer used, the same partition keeps each key where its consumers expect it.
  if (count === 1 || origin.partitionCount === count) return new Map([[home, [...messages.keys()]]]);

  const shares = new Map<number, number[]>();
  for (let index = 0; index < messages.length; index++) {
    const { key } = messages[index] as Message;
    const partition = key === null ? home : positive(murmur2(key)) % count;
    const share = shares.get(partition);
    if (share) share.push(index);
    else shares.set(partition, [index]);
  }
  return shares;
}

const positive = (hash: number): number => hash & 0x7fffffff;

const SEED = 0x9747b28c;
const MULTIPLIER = 0x5bd1e995;

/** MurmurHash2 with the seed of Kafka's Java client. */
function murmur2(key: Buffer): number {
  const tail = key.length % 4;
  let hash = SEED ^ key.length;
  for (let at = 0; at < key.length - tail; at += 4) {
    const word = Math.imul(key.readInt32LE(at), MULTIPLIER);
    hash = Math.imul(hash, MULTIPLIER) ^ Math.imul(word ^ (word >>> 24), MULTIPLIER);
  }
  if (tail > 0) hash = Math.imul(hash ^ key.readUIntLE(key.length - tail, tail), MULTIPLIER);
  hash = Math.imul(hash ^ (hash >>> 13), MULTIPLIER);
  return hash ^ (hash >>> 15);
}

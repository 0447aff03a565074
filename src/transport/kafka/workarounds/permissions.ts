import { exchangeOf, Writer } from "./wire.js";

const OPERATION_BITS = { Read: 1 << 3, Write: 1 << 4 } as const;
const NOT_TOLD = -(2 ** 31);

export type Operation = keyof typeof OPERATION_BITS;

/** Asks whether the client may do something to a topic, without doing it. kafkajs stops short of Metadata v8. */
export function mayUseTopic(topic: string, operation: Operation) {
  const [create, ofCluster, ofTopics] = [0, 0, 1];
  const body = new Writer().int32(1).string(topic).int8(create).int8(ofCluster).int8(ofTopics);

  return exchangeOf({ apiKey: 3, apiVersion: 8, apiName: "Metadata" }, body, (reader) => {
    const skipIds = () => reader.array(() => reader.int32());
    reader.skip(4);
    reader.array(() => [reader.int32(), reader.string(), reader.int32(), reader.string()]);
    reader.string();
    reader.skip(4);
    const [operations = NOT_TOLD] = reader.array(() => {
      reader.skip(2);
      reader.string();
      reader.skip(1);
      reader.array(() => [reader.skip(14), skipIds(), skipIds(), skipIds()]);
      return reader.int32();
    });
    // Brokers that only speak Kafka's protocol answer with no bits at all.
    return {
      allowed: operations === NOT_TOLD || operations === 0 || (operations & OPERATION_BITS[operation]) !== 0,
    };
  });
}

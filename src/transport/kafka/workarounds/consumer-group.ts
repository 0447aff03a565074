import { exchangeOf, Writer } from "./wire.js";

export const CONSUMER_GROUP_DESCRIBE = 69;
const [NO_TAGS, ONE_ITEM] = [0, 2];

/** The only request that kafkajs has calls a group of Kafka 4's consumer protocol dead, however busy it is. */
export function describeConsumerGroup(id: string) {
  const withOperations = 0;
  // The first tags end the header, here and in the answer.
  const body = new Writer().int8(NO_TAGS).int8(ONE_ITEM).compactString(id).int8(withOperations).int8(NO_TAGS);
  const api = { apiKey: CONSUMER_GROUP_DESCRIBE, apiVersion: 0, apiName: "ConsumerGroupDescribe" };

  return exchangeOf(api, body, (reader) => {
    // The tags, the throttle time and the count of groups.
    reader.skip(6);
    const errorCode = reader.int16();
    const [_message, _id, state] = [reader.compactString(), reader.compactString(), reader.compactString()];
    return { errorCode, state };
  });
}

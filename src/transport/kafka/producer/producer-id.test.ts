import { expect, test } from "vitest";
import { ProducerId } from "./producer-id.js";

test("each partition has its own sequence, which wraps to 0 as the broker's does", () => {
  const producer = new ProducerId({ producerId: "1", producerEpoch: 0 });
  producer.advance("a", 0, 2 ** 31 - 1);
  producer.advance("a", 0, 3);
  expect([producer.sequenceOf("a", 0), producer.sequenceOf("a", 1), producer.sequenceOf("b", 0)]).toEqual([
    2, 0, 0,
  ]);
});

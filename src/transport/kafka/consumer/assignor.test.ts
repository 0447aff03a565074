import fc from "fast-check";
import { expect, test } from "vitest";
import { assign } from "./assignor.js";
import { keyOf, partitionsOf } from "./offsets.js";

test("each partition goes to one member, and the shares differ by one at most", () => {
  const counts = fc.array(fc.integer({ min: 1, max: 20 }), { minLength: 1, maxLength: 4 });
  const property = fc.property(counts, fc.integer({ min: 1, max: 9 }), (counts, size) => {
    const topics = new Map(counts.map((count, index) => [`topic-${index}`, count]));
    const members = Array.from({ length: size }, (_, id) => ({
      memberId: `${id}`,
      topics: [...topics.keys()],
    }));
    const shares = [...assign(members, topics).values()];
    expect(shares.flat().map(keyOf).sort()).toEqual(partitionsOf(topics).map(keyOf).sort());
    const sizes = shares.map(({ length }) => length);
    expect(Math.max(...sizes) - Math.min(...sizes)).toBeLessThanOrEqual(1);
  });
  fc.assert(property, { seed: 4 });
});

test("a topic that only some members read goes to those", () => {
  const members = [
    { memberId: "new", topics: ["a", "b"] },
    { memberId: "old", topics: ["a"] },
  ];
  const shares = assign(members, new Map(Object.entries({ a: 2, b: 2 })));
  expect(shares.get("new").map(keyOf)).toEqual(["a partition 0", "b partition 0", "b partition 1"]);
  expect(shares.get("old").map(keyOf)).toEqual(["a partition 1"]);
});

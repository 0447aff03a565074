import fc from "fast-check";
import { expect, it } from "vitest";
import { ExactNumber } from "../value/exact-number.js";
import { KeyHash } from "./key-hash.js";
import { RecentKeys } from "./recent-keys.js";

it("finds what a list of the latest keys would", () => {
  const small = fc.integer({ min: -3, max: 3 });
  const keys = fc.array(fc.tuple(small, small, fc.nat(3)), { maxLength: 200, size: "max" });
  const property = fc.property(fc.integer({ min: 1, max: 40 }), keys, (capacity, keys) => {
    const recent = new RecentKeys(capacity);
    const met = [];
    let now = 0;
    for (const [high, low, gap] of keys) {
      now += gap;
      const repeats = met.slice(-capacity).some(([key, at]) => key === `${high} ${low}` && at > now - 30);
      expect(recent.repeats(high, low, now, now - 30)).toBe(repeats);
      met.push([`${high} ${low}`, now]);
    }
  });
  fc.assert(property, { seed: 1 });
});

it("takes none of 900,000 similar keys for another", () => {
  const recent = new RecentKeys(900_000);
  const hash = new KeyHash();
  let repeats = 0;
  for (let n = 0; n < 300_000; n++) {
    for (const key of [n, `order-${n}`, n * 2 ** 32 + 2 ** 32]) {
      hash.reset();
      hash.add(key);
      if (recent.repeats(hash.high, hash.low, 1, 0)) repeats++;
    }
  }
  expect(repeats).toBe(0);
});

it.each([
  [[1], ["1"]],
  [
    ["ab", "c"],
    ["a", "bc"],
  ],
  [
    [1, 2],
    [2, 1],
  ],
  [[new ExactNumber("9007199254740993")], [new ExactNumber("9007199254740995")]],
  [[1.5], [1.25]],
])("tells %j from %j", (a, b) => {
  const hashOf = (parts) => {
    const hash = new KeyHash();
    hash.reset();
    for (const part of parts) hash.add(part);
    return [hash.high, hash.low];
  };
  expect(hashOf(a)).toEqual(hashOf(a));
  expect(hashOf(a)).not.toEqual(hashOf(b));
});

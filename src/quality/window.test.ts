import fc from "fast-check";
import { expect, it } from "vitest";
import { Window } from "./window.js";

const one = (count) => new Map([["a", count]]);

it("holds what was added within its length, to a sixtieth", () => {
  const steps = fc.array(fc.tuple(fc.integer({ min: 0, max: 90_000 }), fc.integer({ min: 1, max: 9 })));
  const property = fc.property(steps, (steps) => {
    const window = new Window(60_000);
    const added = [];
    let now = 1e12;
    const within = (age) => added.reduce((sum, [at, count]) => sum + (now - at < age ? count : 0), 0);
    for (const [gap, count] of steps) {
      now += gap;
      window.add(one(count), now);
      added.push([now, count]);
      expect(window.countsAt(now).get("a")).toBeGreaterThanOrEqual(within(59_000));
      expect(window.countsAt(now).get("a")).toBeLessThanOrEqual(within(60_000));
    }
    expect(window.countsAt(now + 60_000).size).toBe(0);
  });
  fc.assert(property, { seed: 1 });
});

it("loses nothing when the clock is set back, and slides on from there", () => {
  const window = new Window(60_000);
  window.add(one(3), 1e12);
  const earlier = 1e12 - 3_600_000;
  expect(window.countsAt(earlier).get("a")).toBe(3);
  expect(window.countsAt(earlier + 60_000).size).toBe(0);
});

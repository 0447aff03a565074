import { expect, test } from "vitest";
import { timeTicks, valueTicks } from "./scale.js";

test.each([
  [0, 0.43, [0, 0.2, 0.4, 0.6]],
  [0, 0.01, [0, 0.0025, 0.005, 0.0075, 0.01]],
  [0, 1, [0, 0.25, 0.5, 0.75, 1]],
  [93.2, 100, [92, 94, 96, 98, 100]],
  [0, 0, [0, 0.25]],
])("an axis from %d to %d has round ticks that cover it", (low, high, ticks) => {
  expect(valueTicks(low, high)).toEqual(ticks);
});

test("time ticks fall on round times, and no more than fit", () => {
  const from = new Date(2026, 0, 5, 10, 0, 7).getTime();
  const minutes = (most) =>
    timeTicks(from, from + 300_000, most).ticks.map((at) => new Date(at).toTimeString().slice(0, 8));
  expect(minutes(6)).toEqual(["10:01:00", "10:02:00", "10:03:00", "10:04:00", "10:05:00"]);
  expect(minutes(3)).toEqual(["10:02:00", "10:04:00"]);
});

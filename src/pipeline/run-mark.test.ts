import { expect, test } from "vitest";
import { RunMark } from "./run-mark.js";

async function markAt(start) {
  const saved = [];
  const mark = new RunMark({ read: async () => start, advance: async (next) => void saved.push(next) });
  await mark.read();
  return { mark, saved };
}

test("a pinned mark moves only back to where the run began", async () => {
  const { mark, saved } = await markAt("1");
  await mark.advance("2");
  mark.pin();
  for (const next of ["3", "1"]) await mark.advance(next);
  expect([saved, mark.places]).toEqual([["2", "1"], { before: "1", after: "1" }]);
});

test("a long mark is kept whole, and shown short", async () => {
  const long = "a".repeat(1_000_000);
  const { mark, saved } = await markAt(long);
  await mark.advance(`${long}b`);
  const { before, after } = mark.places;
  expect([saved[0].length, before.length, after.length]).toEqual([1_000_001, 69, 69]);
  expect(after).not.toBe(before);
});

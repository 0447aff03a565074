import { expect, test } from "vitest";
import { MOST_ATTEMPTS, untilBitten } from "../../bench/faults/attempts.js";
import { MISSED } from "../../bench/faults/promises.js";

async function attemptsOf(brokenIn) {
  const results = [];
  for await (const result of untilBitten(async (number) => ({ number, broken: brokenIn(number) })))
    results.push(result);
  return results;
}

test("a trial whose fault bit is run once", async () => {
  expect(await attemptsOf(() => [])).toEqual([{ number: 1, broken: [] }]);
});

test("a trial whose fault missed is shown, and run again until it bites", async () => {
  expect(await attemptsOf((number) => (number < 3 ? [MISSED] : []))).toEqual([
    { number: 1, broken: [], missed: true },
    { number: 2, broken: [], missed: true },
    { number: 3, broken: [] },
  ]);
});

test.each([[["1 lost"]], [["1 lost", MISSED]], [[MISSED, "1 out of order"]]])(
  "a trial that breaks %j gets no second chance",
  async (broken) => {
    expect(await attemptsOf(() => broken)).toEqual([{ number: 1, broken }]);
  },
);

test("a fault that never bites fails", async () => {
  const results = await attemptsOf(() => [MISSED]);
  expect(results).toHaveLength(MOST_ATTEMPTS);
  expect(results.at(-1)).toEqual({ number: MOST_ATTEMPTS, broken: [MISSED] });
});

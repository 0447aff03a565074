import { expect, test } from "vitest";
import { Repeats } from "./repeats.js";

test.each([
  [0, 1, 2],
  [5, 1000, 1006],
  [1500, 1100, 2048 + 1100],
])("after %i pages, a cycle of %i is found at page %i", (lead, length, found) => {
  const repeats = new Repeats();
  const contentOf = (number) => String(number <= lead ? -number : number % length);
  let number = 1;
  while (number < 9999 && repeats.earlier(contentOf(number), number) === undefined) number++;
  expect(number).toBe(found);
});

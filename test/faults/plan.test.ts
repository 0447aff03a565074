import { expect, test } from "vitest";
import { FAULTS } from "../../bench/faults/faults/index.js";
import { plan } from "../../bench/faults/plan.js";
import { seededRandom } from "../../bench/faults/random.js";

const namesOf = (choice) => plan(choice).map(({ fault, route }) => `${fault.name} ${route.name}`);

test("every route that a fault names is run", () => {
  const named = (key) => FAULTS.flatMap((fault) => fault[key].map((route) => `${fault.name} ${route}`));
  expect(namesOf({})).toEqual(named("routes"));
  expect(namesOf({ short: true })).toEqual(named("shortRoutes"));
});

test("a short run takes what is asked for by name, though it would leave that out", () => {
  expect(namesOf({ short: true, faults: ["broker-lost"], routes: ["kafka"] })).toEqual(["broker-lost kafka"]);
});

test("refuses a choice that would run nothing, or less than was meant", () => {
  expect(() => plan({ faults: ["sigkill", "sigkil"] })).toThrow(
    'there is no fault "sigkil". Choose from sigkill,',
  );
  expect(() => plan({ routes: ["amqp"] })).toThrow('there is no route "amqp"');
  expect(() => plan({ faults: ["memory-alarm"], routes: ["kafka"] })).toThrow("none of these faults runs");
});

test("the same seed makes the same choices", () => {
  const draws = (seed) => {
    const random = seededRandom(seed);
    return Array.from({ length: 200 }, () => random.below(4));
  };
  expect(draws("a")).toEqual(draws("a"));
  expect(draws("a")).not.toEqual(draws("b"));
  expect(new Set(draws("a"))).toEqual(new Set([0, 1, 2, 3]));
});

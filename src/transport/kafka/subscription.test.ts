import { expect, test } from "vitest";
import { includesTopic, parseSubscription } from "./subscription.js";

test("a list names each topic once", () => {
  expect(parseSubscription("a.b, c-d,a.b")).toEqual({ topics: ["a.b", "c-d"] });
});

test("a pattern matches whole names, in each of its branches", () => {
  const subscription = parseSubscription("/a|b\\..+/");
  const names = ["a", "ab", "b.c", "xb.c"];
  expect(names.filter((name) => includesTopic(subscription, name))).toEqual(["a", "b.c"]);
});

test.each([
  ["", "a topic's name has 1 to 249 letters, digits, dots, dashes and underscores"],
  ["a,,b", "a topic's name has 1 to 249 letters, digits, dots, dashes and underscores"],
  ["..", "a topic's name has 1 to 249 letters, digits, dots, dashes and underscores"],
  ["orders.*", "a topic's name has 1 to 249 letters, digits, dots, dashes and underscores"],
  ["//localhost:9092/orders", "this takes a topic; the brokers go in kafka.brokers"],
  ["/a)|(b/", "the pattern between the slashes is not a regular expression"],
])("%j is refused", (target, cause) => {
  expect(parseSubscription(target)).toBe(cause);
});

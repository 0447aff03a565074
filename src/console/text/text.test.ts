import fc from "fast-check";
import { expect, test } from "vitest";
import { address } from "../data/address.js";
import { percent } from "./figures.js";
import { indentJson } from "./indent-json.js";
import { linkTarget } from "./link-target.js";
import { breachValue, thresholdLimit, thresholdName } from "./thresholds.js";

test("JSON is indented as JSON.stringify does it", () => {
  const indents = (value) => {
    expect(indentJson(JSON.stringify(value))).toBe(JSON.stringify(value, null, 2));
  };
  fc.assert(fc.property(fc.jsonValue({ maxDepth: 4 }), indents), { seed: 1 });
});

test("indenting keeps every digit, repeated keys, and text that is not JSON", () => {
  expect(indentJson('{"a":9007199254740993,"a":1.10, "b":[ ]}')).toBe(
    '{\n  "a": 9007199254740993,\n  "a": 1.10,\n  "b": []\n}',
  );
  expect(indentJson('{"a":')).toBe('{"a":');
});

test.each([
  ["https://example.com/a?b", "https://example.com/a?b"],
  ["team@example.com", "mailto:team@example.com"],
  ["javascript:alert(1)", undefined],
  [" JavaScript://https://example.com/%0aalert(1)", undefined],
  ["data:text/html,x", undefined],
  ["//example.com", undefined],
  ["team@example.com?bcc=other@example.com", undefined],
  ["https://example.com and more words", undefined],
  ["#orders", undefined],
])("%j leads to %j", (text, target) => {
  expect(linkTarget(text)).toBe(target);
});

test("a share is never rounded to none or to all", () => {
  const shares = [null, 0, 0.000001, 0.0004, 0.256, 0.9996, 0.999999, 1];
  expect(shares.map(percent)).toEqual([
    "–",
    "0.0%",
    "<0.01%",
    "0.04%",
    "25.6%",
    "99.96%",
    ">99.99%",
    "100.0%",
  ]);
});

test("a threshold is told in its own unit", () => {
  const breach = { threshold: "mostly", rule: "email_given", limit: 0.95, value: 0.5 };
  expect([thresholdName, thresholdLimit, breachValue].map((words) => words(breach))).toEqual([
    "Pass rate of email_given",
    "at least 95%",
    "50.0%",
  ]);
  expect(thresholdLimit({ threshold: "max_silence", limit: 600 })).toBe("at most 10 min");
  expect(thresholdName({ threshold: "constructor" })).toBe("constructor");
});

test("a name cannot add a step or a parameter to an address", () => {
  expect(address(["routes", "a/b?c#d e+\ud800"], { q: "x&y=z", none: null, blank: "", zero: 0 })).toBe(
    "routes/a%2Fb%3Fc%23d%20e%2B%EF%BF%BD?q=x%26y%3Dz&zero=0",
  );
});

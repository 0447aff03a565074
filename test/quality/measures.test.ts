import { describe, expect, it } from "vitest";
import { defineContract } from "../../src/index.js";
import { bad, clockedRoute, good, numbers, START, times } from "./clocked-route.js";

const iso = (time) => new Date(time).toISOString();
const MINUTE = 60_000;

const PEOPLE = numbers(
  {
    min_messages: 1,
    max_violation_rate: 0.1,
    completeness_fields: ["email", "address.city"],
    freshness: { field: "at", max_age: "15m" },
    duplicates: { key: "n" },
  },
  {
    fields: {
      n: "integer",
      email: "email?",
      age: "integer?",
      at: "date-time?",
      "address?": { city: "string?" },
    },
    rules: [
      { name: "adult", sql: "age >= 18" },
      { name: "email_given", sql: "email IS NOT NULL", severity: "warning", mostly: 0.9 },
    ],
  },
);
const FIVE = [
  { n: 1, email: "a@example.com", age: 30, at: iso(START), address: { city: "Oslo" } },
  { n: 1, email: "b@example.com", age: null, at: iso(START - 16 * MINUTE), address: { city: null } },
  { n: 2, age: 40 },
  { n: 3, email: "nonsense", age: 17, at: iso(START - 15 * MINUTE) },
  { n: 4, email: "c@example.com", age: "old", at: "yesterday" },
];

describe("a window", () => {
  it("has each measure, and the library gives the same report for the batch", async () => {
    const route = await clockedRoute(PEOPLE);
    route.send(FIVE);
    expect(route.report()).toEqual({
      messages: 5,
      invalid: 2,
      violationRate: 0.4,
      accuracy: 0.6,
      completeness: 0.5,
      score: 30,
      freshness: 2 / 3,
      duplicateRate: 1 / 3,
      fields: { n: 1, email: 0.8, age: 0.8, at: 0.8, address: 0.4, "address.city": 0.2 },
      rules: {
        adult: { passed: 2, failed: 1, undecided: 2, passRate: 2 / 3 },
        email_given: { passed: 3, failed: 1, undecided: 1, passRate: 0.75 },
      },
      latency: {},
      topViolations: [
        { code: "format", path: "email", severity: "error", count: 1 },
        { code: "rule", path: "age", rule: "adult", severity: "error", count: 1 },
        { code: "type", path: "age", severity: "error", count: 1 },
        { code: "format", path: "at", severity: "error", count: 1 },
        { code: "rule", path: "email", rule: "email_given", severity: "warning", count: 1 },
      ],
      breaches: [
        { threshold: "max_violation_rate", limit: 0.1, value: 0.4 },
        { threshold: "mostly", rule: "email_given", limit: 0.9, value: 0.75 },
        { threshold: "freshness", limit: 0.95, value: 2 / 3 },
        { threshold: "duplicates", limit: 0, value: 1 / 3 },
      ],
    });
    expect(defineContract(PEOPLE).checkQuality(FIVE, { timestamp: new Date(START) })).toEqual(route.report());
  });

  it("exports the counts that its shares are made of", async () => {
    const route = await clockedRoute(PEOPLE);
    route.send(FIVE);
    for (const [name, labels, count] of [
      ["weir_rule_messages_total", { rule: "adult", result: "undecided" }, 2],
      ["weir_rule_messages_total", { rule: "email_given", result: "passed" }, 3],
      ["weir_fields_total", { state: "missing" }, 5],
      ["weir_field_values_total", { path: "address.city", state: "missing" }, 4],
      ["weir_stale_messages_total", { state: "stale" }, 1],
      ["weir_duplicate_messages_total", { state: "first" }, 2],
    ]) {
      expect(await route.metric(name, { ...labels, version: "1.0.0" }), name).toBe(count);
    }
    expect(await route.metric("weir_quality_score")).toBe(30);
    expect(await route.metric("weir_quality_violation_ratio")).toBe(0.4);
    expect(await route.metric("weir_quality_completeness_ratio")).toBe(0.5);
  });

  it("forgets what is older than its length, and then has no ratio", async () => {
    const route = await clockedRoute(numbers());
    route.send(bad(3));
    route.pass(30);
    route.send(good(1));
    expect(route.report().violationRate).toBe(0.75);
    route.pass(30);
    expect(route.report().violationRate).toBe(0);
    route.pass(30);
    expect(route.report()).toMatchObject({ messages: 0, violationRate: null, score: null });
    expect(await route.metric("weir_quality_score")).toBeUndefined();
  });

  it("counts a message that was judged twice once", async () => {
    const route = await clockedRoute(PEOPLE);
    route.send([{ n: 1 }, { n: 2 }], { acknowledged: 1 });
    route.send([{ n: 2 }]);
    expect(route.report()).toMatchObject({
      messages: 2,
      duplicateRate: 0,
      rules: { adult: { undecided: 2 } },
    });
  });

  it("counts malformed messages and unknown versions as invalid, and forwarded tombstones as nothing", async () => {
    const route = await clockedRoute(numbers(), { policy: { tombstones: "forward" } });
    route.send([{ n: 1 }, "{", null]);
    route.send(good(2), { headers: [["weir-contract-version", "7"]] });
    expect(route.report()).toMatchObject({ messages: 4, invalid: 3, completeness: 1, score: 25 });
  });

  it("spans versions, under the thresholds of the one that judges by default", async () => {
    const older = numbers({ max_violation_rate: 0.9 }, { status: "deprecated" });
    const route = await clockedRoute([older, numbers({ max_violation_rate: 0.1 }, { version: "1.1.0" })]);
    route.send(bad(5), { headers: [["weir-contract-version", "1.0"]] });
    route.send(good(5));
    expect(route.report().breaches).toEqual([{ threshold: "max_violation_rate", limit: 0.1, value: 0.5 }]);
    await route.reload([older, numbers({}, { version: "1.1.0" })], { defaultVersion: "1.0" });
    expect(await route.metric("weir_quality_threshold", { threshold: "max_violation_rate" })).toBe(0.9);
  });

  it("is apart for each contract of a route", async () => {
    const map = new Map(["a", "b"].map((name) => [name, { name, range: "*" }]));
    const contract = { by: { kind: "field", path: ["type"] }, map, otherwise: "dlq" };
    const route = await clockedRoute([numbers({}, { name: "a" }), numbers({}, { name: "b" })], {
      policy: { contract },
    });
    route.send([{ type: "a", n: 1 }, { type: "b" }, { type: "c" }, { type: "a", n: 2 }]);
    expect([0, 1].map(route.report)).toMatchObject([
      { messages: 2, invalid: 0, completeness: 1 },
      { messages: 1, invalid: 1, completeness: 0 },
    ]);
  });
});

describe("freshness", () => {
  const fresh = (type) =>
    numbers({ freshness: { field: "at", max_age: "15m" }, latency: { p95: "5s" } }, { fields: { at: type } });

  it("is judged against the broker's timestamp, so that catching up shows only as latency", async () => {
    const route = await clockedRoute(fresh("date-time"));
    const yesterday = START - 1440 * MINUTE;
    route.send(times(10, { at: iso(yesterday - MINUTE) }), { timestamp: yesterday });
    expect(route.report()).toMatchObject({ freshness: 1, latency: { p95: 0 } });
    expect(route.history()).toEqual(["+latency"]);
    expect(await route.metric("weir_latency_messages_total", { rule: "p95", result: "late" })).toBe(10);
  });

  it("is not judged without a timestamp, which is logged once", async () => {
    const route = await clockedRoute(fresh("date-time"));
    for (let batch = 0; batch < 2; batch++) route.send(times(10, { at: iso(0) }), { timestamp: null });
    expect(route.report()).toMatchObject({ freshness: null, latency: {}, breaches: [] });
    expect(route.logs.filter(({ msg }) => msg.includes("without a timestamp"))).toHaveLength(1);
  });

  it.each([
    ["timestamp-millis", 1],
    ["timestamp-micros", 1000],
  ])("reads a number in %s", (format, unit) => {
    const values = [14, 14, 14, 16].map((minutes) => ({ at: (START - minutes * MINUTE) * unit }));
    const contract = defineContract(fresh({ $schema: { type: "integer", format } }));
    expect(contract.checkQuality(values, { timestamp: START }).freshness).toBe(0.75);
  });
});

describe("duplicates", () => {
  const unique = (duplicates) => numbers({ duplicates }, { fields: { n: "integer?", m: "integer?" } });

  it("are repeats within the window, among the keys that are remembered", async () => {
    const route = await clockedRoute(unique({ key: "n", remember: 2 }));
    const duplicates = () => route.metric("weir_duplicate_messages_total", { state: "duplicate" });
    route.send([1, 2, 1, 3, 4, 1].map((n) => ({ n })));
    expect(await duplicates()).toBe(1);
    route.pass(60);
    route.send([{ n: 1 }]);
    expect(await duplicates()).toBe(1);
  });

  it("need every field of the key, and leave out a rejected message's second try", () => {
    const rateOf = (...values) =>
      defineContract(unique({ key: ["n", "m"] })).checkQuality(values).duplicateRate;
    expect(rateOf({ n: 1, m: 1 }, { n: 1, m: 2 }, { n: 1 }, { n: 1, m: null })).toBe(0);
    expect(rateOf({ n: 1, m: "x" }, { n: 1, m: "x" })).toBeNull();
    expect(rateOf({ n: 1, m: 1 }, { m: 1, n: 1 })).toBe(0.5);
  });
});

describe("completeness", () => {
  const of = (schema, value) => defineContract({ name: "a", schema }).checkQuality([value]).completeness;
  const properties = { a: {}, b: {}, constructor: {}, d: {} };

  it("counts the fields that are always required, and null as missing", () => {
    const schema = {
      properties,
      required: ["a"],
      allOf: [{ required: ["b"] }],
      anyOf: [{ required: ["d"] }, {}],
    };
    expect(of(schema, { a: false, b: null })).toBe(0.5);
  });

  it("counts all fields if none is required, and no inherited one", () => {
    expect(of({ properties }, { a: "" })).toBe(0.25);
    expect(of({ properties }, null)).toBe(0);
    expect(of({ type: "string" }, "a")).toBeNull();
  });
});

describe("the library", () => {
  it("measures a long iterable as one window", () => {
    function* values() {
      for (let n = 0; n < 2500; n++) yield { n: n % 2000 };
    }
    const report = defineContract(numbers({ duplicates: { key: "n" } })).checkQuality(values());
    expect(report).toMatchObject({ messages: 2500, duplicateRate: 0.2 });
  });

  it("refuses what is no batch or no time", () => {
    const { checkQuality } = defineContract(numbers());
    expect(() => checkQuality({})).toThrow("checkQuality takes an array");
    expect(() => checkQuality([], { timestamp: "today" })).toThrow("timestamp must be a Date");
  });
});

it.each([
  [{ freshness: { field: "n", max_age: "1m" } }, "n does not hold a time"],
  [{ freshness: { field: "nn", max_age: "1m" } }, 'the schema has no field "nn"'],
  [{ completeness_fields: "tags[]" }, "tags[] is inside a list"],
  [{ duplicates: { key: ["n", "id"] } }, 'the schema has no field "id"'],
  [{ cool_down: "1m" }, "quality.cool_down has no effect without on_breach: pause"],
  [{ latency: { p59: "1s" } }, 'unknown key "p59"'],
  [{ slo: 99.9 }, "quality.slo must be a share above 0 and below 1"],
  [{ alerts: { runbook: "javascript:alert(1)" } }, "must be an http or https address"],
])("refuses %j at load", (quality, message) => {
  expect(() => defineContract(numbers(quality, { fields: { n: "integer", tags: ["string"] } }))).toThrow(
    message,
  );
});

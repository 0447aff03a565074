import { expect, it } from "vitest";
import { message } from "../transport/stand-in-route.js";
import { clockedRoute, numbers, START } from "./clocked-route.js";

const seriesIn = (text) => text.match(/^weir_.*(?= \S+$)/gm).sort();

const EVERYTHING = numbers(
  {
    ...{
      max_violation_rate: 0.1,
      max_violations: 5,
      min_score: 90,
      min_completeness: 0.9,
      max_silence: "1m",
    },
    freshness: { field: "at", max_age: "1m" },
    latency: { p95: "5s" },
    duplicates: { key: "n" },
    slo: 0.99,
    alerts: { severity: "critical", runbook: "https://wiki.example.com/n" },
  },
  {
    strict: true,
    owner: { team: "data", contact: "#data" },
    fields: { n: "integer", at: "date-time?" },
    rules: [{ name: "small", sql: "n < 5", severity: "warning", mostly: 0.9 }],
  },
);

it("starts each counter that an alert divides at 0", async () => {
  const route = await clockedRoute(EVERYTHING);
  const counters = async () =>
    seriesIn(await route.metrics()).filter(
      (series) => /_total\{/.test(series) && !/violations_total/.test(series),
    );
  const before = await counters();
  route.send([
    { n: 1, at: new Date(START).toISOString() },
    { n: 1 },
    { n: 7, at: "2001-01-01T00:00:00Z" },
    {},
    "{",
  ]);
  route.send([{ n: 2 }], { timestamp: 0, headers: [["weir-contract-version", "9"]] });
  expect(await counters()).toEqual(before);
});

it("exports each threshold, and what an alert carries", async () => {
  const text = await (await clockedRoute(EVERYTHING)).metrics();
  const thresholds = [...text.matchAll(/^weir_quality_threshold.*threshold="(\w+)",rule="(\w*)"\} (.*)$/gm)];
  expect(thresholds.map(([, ...parts]) => parts.filter(Boolean).join(" "))).toEqual([
    ...[
      "max_violation_rate 0.1",
      "max_violations 5",
      "min_score 90",
      "min_completeness 0.9",
      "mostly small 0.9",
    ],
    ...["freshness 0.95", "latency p95 0.95", "latency_seconds p95 5", "duplicates 0", "max_silence 60"],
    ...["slo 0.99", "window_seconds 60", "min_messages 10"],
  ]);
  expect(text).toContain(
    'weir_quality_info{route="test",contract="numbers",version="1.0.0",team="data",contact="#data",severity="critical",runbook_url="https://wiki.example.com/n",mode="enforce"} 1',
  );
  expect(text).toContain('weir_route_info{route="test",mode="enforce"} 1');
});

it("ages a backlog between events, and drops it with its partition", async () => {
  const route = await clockedRoute(numbers());
  const origin = { address: "kafka:in", partition: 3 };
  route.events.backlog(origin, { oldestAt: START - 5000, retentionMs: 60_000 });
  route.events.backlog({ ...origin, partition: 4 }, { oldestAt: undefined, retentionMs: undefined });
  route.pass(10);
  expect(await route.metric("weir_source_backlog_age_seconds", { partition: 3 })).toBe(15);
  expect(await route.metric("weir_source_backlog_age_seconds", { partition: 4 })).toBe(0);
  expect(await route.metric("weir_source_retention_seconds")).toBe(60);
  route.events.lag(origin, undefined);
  expect(await route.metrics()).not.toContain('partition="3"');
});

it("adds no series, and few log lines, for a million messages with random keys and versions", {
  timeout: 600_000,
}, async () => {
  const route = await clockedRoute(EVERYTHING);
  let seed = 1;
  const random = () => {
    seed = (seed * 48_271) % 2_147_483_647;
    return seed;
  };
  const next = (_, index) => {
    const headers = index % 2 === 0 ? [] : [["weir-contract-version", `${random()}.0.${random()}`]];
    const extra = index % 4 === 0 ? `,"k${random()}":1` : "";
    return message(`{"n":${random()}${extra}}`, { key: `${random()}`, headers, timestamp: route.now });
  };
  const sendThousand = () => route.settle(Array.from({ length: 1000 }, next));

  sendThousand();
  const before = seriesIn(await route.metrics());
  for (let second = 0; second < 100; second++) route.pass(1, () => Array.from({ length: 10 }, sendThousand));
  expect(await route.metric("weir_messages_total")).toBe(1_001_000);
  expect(seriesIn(await route.metrics())).toEqual(before);
  expect(route.report().topViolations.map(({ path }) => path)).toEqual(["$", "*", "n"]);
  expect(route.logs.length).toBeLessThan(40);
});

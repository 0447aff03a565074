import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readOptions } from "../../bench/options.js";
import { fillPage, PAGE, savedResults } from "../../bench/report/page.js";
import { TABLES } from "../../bench/report/tables.js";

const page = readFileSync(PAGE, "utf8");

test("the tables are those of the saved rounds", () => {
  expect(page).toBe(fillPage(page, savedResults()));
  const markers = [...page.matchAll(/<!-- bench:(\w+)/g)].map(([, name]) => name);
  expect(markers.toSorted()).toEqual(Object.keys(TABLES).toSorted());
});

test("the commands choose what they say", () => {
  const commands = [...page.matchAll(/^npm run bench -- ([^#\n]+)/gm)];
  expect(commands.map(([, args]) => readOptions(args.trim().split(" ")))).toMatchObject([
    { write: true },
    { parts: ["enforcer", "idle"] },
    { parts: ["throughput"], workloads: ["json"], contenders: ["weir"], nodeFlags: ["--cpu-prof"] },
  ]);
});

test("the choices and defaults are the real ones", () => {
  const { parts, contenders, workloads, rounds, warmUps, size } = readOptions([]);
  for (const names of [parts, contenders, workloads])
    expect(page).toContain(`| all | ${names.map((name) => `\`${name}\``).join(", ")} |`);
  for (const [flag, value] of Object.entries({ rounds, "warm-ups": warmUps, size }))
    expect(page).toContain(`| \`--${flag}\` | ${value} |`);
});

test.each([
  [["speed"], 'unknown part "speed"'],
  [["--contenders", "weir,"], 'unknown contender ""'],
  [["--size", "1e5"], '--size takes a whole number from 100, not "1e5"'],
  [["--write", "--rounds", "4"], "--write needs at least 5 rounds"],
])("%j is refused", (args, message) => {
  expect(() => readOptions(args)).toThrow(message);
});

test.each([
  [[1, 2, 9], "| 2.00 times | met |"],
  [[1, 1.9, 9], "| 1.90 times | **missed** |"],
])("a target is judged by the median of %j", (costs, verdict) => {
  const rounds = (all) => all.map((cpuSeconds) => ({ count: 1000, cpuSeconds }));
  const figures = { weir: rounds([1, 1, 1]), kafkajs: rounds(costs) };
  expect(TABLES.targets({ "throughput/json": { figures } })).toContain(verdict);
});

test.each([
  ["first", "| 0.40 per CPU-second, 0.40 per second | **missed** |"],
  ["second", "| in different runs | not judged |"],
])("a target compares the first run's result with the %s's", (run, verdict) => {
  const result = (run, count) => ({ run, figures: { weir: [{ count, cpuSeconds: 1, seconds: 1 }] } });
  const results = { "throughput/bad": result("first", 400), "throughput/valid": result(run, 1000) };
  expect(TABLES.targets(results)).toContain(verdict);
});

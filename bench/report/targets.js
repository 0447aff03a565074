import { perSecond } from "../harness/figures.js";
import { ajvRatio, cpuRatio, growth, middle, peakMb, quarters, total } from "./measures.js";
import { figure, fixed, table } from "./text.js";

/**
 * `judge` gets the results that `needs` names, as `RESULT` or `RESULT:LANE`, and gives the figure and the verdict.
 * They must be of one run: a machine's speed changes between runs by more than a target's margin.
 */
const TARGETS = [
  {
    title: "messages per CPU-second, 400-byte JSON, 5% bad: at least 2 times kafkajs with Ajv",
    needs: ["throughput/json:weir", "throughput/json:kafkajs"],
    judge: (weir, kafkajs) => [`${fixed(cpuRatio(weir, kafkajs))} times`, cpuRatio(weir, kafkajs) >= 2],
  },
  {
    title: "all bad: at least half the all-valid rate",
    needs: ["throughput/bad:weir", "throughput/valid:weir"],
    judge(bad, valid) {
      const [cpu, wall] = [cpuRatio(bad, valid), middle(bad, perSecond) / middle(valid, perSecond)];
      return [`${fixed(cpu)} per CPU-second, ${fixed(wall)} per second`, Math.min(cpu, wall) >= 0.5];
    },
  },
  {
    title: "the enforcer on valid messages: at least as fast as Ajv on every schema",
    needs: ["enforcer"],
    judge(cases) {
      const ratios = Object.values(cases)
        .filter(({ invalid }) => !invalid)
        .map(ajvRatio);
      return [
        `${fixed(Math.min(...ratios))} to ${fixed(Math.max(...ratios))} times`,
        Math.min(...ratios) >= 1,
      ];
    },
  },
  {
    title: "added latency: p99 under 20 ms, and no worse than kafkajs with Ajv",
    needs: ["latency:weir", "latency:kafkajs"],
    judge(...lanes) {
      const [weir, kafkajs] = lanes.map((rounds) => middle(rounds, "p99"));
      return [`${figure(weir)} ms against ${figure(kafkajs)} ms`, weir < 20 && weir <= kafkajs];
    },
  },
  {
    title: "memory when idle: under 100 MB",
    needs: ["idle:rests"],
    judge: (rests) => under(100, middle(rests, "mb"), " MB"),
  },
  {
    title: "memory at full rate: under 200 MB",
    needs: ["throughput/json:weir", "soak"],
    judge: (json, soak) => under(200, peakMb([...json, ...soak]), " MB"),
  },
  {
    title: "memory over 10,000,000 messages: the last quarter within 5% of the second",
    needs: ["soak"],
    judge(rounds) {
      const [, second, , last] = quarters(rounds).map((quarter) => middle(quarter, "peakMb"));
      const text = `${figure(second)} MB, then ${figure(last)} MB, over ${figure(total(rounds))}`;
      return [text, total(rounds) >= 10_000_000 ? last <= 1.05 * second : undefined];
    },
  },
  {
    title: "CPU when idle: under 1% of a core",
    needs: ["idle:rests"],
    judge: (rests) => under(1, 100 * meanCores(rests), "%"),
  },
  {
    title: "start to ready: under 1 s, beyond joining the group",
    needs: ["idle:starts"],
    // Joining cannot be told from connecting, so it is counted too.
    judge: (starts) => under(1000, middle(starts, "runningMs"), " ms, joining included"),
  },
  {
    title: "ten times the size: CPU for each unit of work within 25%, and at most ten times the memory",
    needs: ["scale"],
    judge(scale) {
      const rows = growth(scale);
      const text = rows.map(({ lane, cpu }) => `${lane} ${fixed(cpu)}`).join(", ");
      return [text, rows.every(({ cpu, memory }) => cpu <= 1.25 && memory <= 10)];
    },
  },
];

const under = (limit, value, unit) => [`${figure(value)}${unit}`, value < limit];

/** A mean, so that work which comes less often than once a round counts. */
const meanCores = (rests) => rests.reduce((sum, { cores }) => sum + cores, 0) / rests.length;

export function targetsTable(results) {
  const rows = TARGETS.flatMap(({ title, needs, judge }) => {
    const given = needs.map((need) => {
      const [name, lane] = need.split(":");
      return lane ? results[name]?.figures[lane] : results[name]?.figures;
    });
    if (given.includes(undefined)) return [];
    if (new Set(needs.map((need) => results[need.split(":")[0]].run)).size > 1)
      return [[title, "in different runs", "not judged"]];
    const [text, isMet] = judge(...given);
    return [[title, text, isMet === undefined ? "too short to tell" : isMet ? "met" : "**missed**"]];
  });
  return table(["target", "measured", "verdict"], rows, 3);
}

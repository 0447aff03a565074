// What the tables and the targets both take from the rounds.
import { median, perCpuSecond } from "../harness/figures.js";

export const middle = (rounds, measure) =>
  median(rounds.map(typeof measure === "string" ? (round) => round[measure] : measure));
export const peakMb = (rounds) => Math.max(...rounds.map((round) => round.peakMb));
export const cpuRatio = (rounds, baseline) => middle(rounds, perCpuSecond) / middle(baseline, perCpuSecond);
export const ajvRatio = ({ weir, ajv }) => median(weir.rates) / median(ajv.rates);
export const total = (rounds) => rounds.reduce((sum, { count }) => sum + count, 0);

export function quarters(rounds) {
  return [0, 1, 2, 3].map((n) => rounds.slice((n * rounds.length) / 4, ((n + 1) * rounds.length) / 4));
}

/** `work` is how many times the work there is in each message. */
const TENFOLD = [
  { lane: "partitions", against: "plain", title: "partitions, 6 to 60", work: 1 },
  { lane: "routes", against: "plain", title: "routes, 1 to 10", work: 1 },
  { lane: "contracts", against: "few contracts", title: "contracts on a route, 2 to 20", work: 1 },
  { lane: "size", against: "plain", title: "message size, 400 to 4,000 bytes", work: 10 },
];

export function growth(scale) {
  return TENFOLD.map(({ lane, against, title, work }) => {
    const [before, after] = [scale[against], scale[lane]];
    const cpu = cpuRatio(before, after) / work;
    return { lane, title, before, after, cpu, memory: peakMb(after) / peakMb(before) };
  });
}

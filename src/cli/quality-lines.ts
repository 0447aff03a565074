// How `weir validate` and `weir run` word the causes and the thresholds of a whole run.

import type { ThresholdResult } from "../pipeline/summary.js";
import { describeBreach } from "../quality/describe-breach.js";
import type { ViolationCount } from "../quality/report.js";
import { counted } from "./command.js";

/** The thresholds that are not shares. */
const PLAIN = new Set(["min_score", "max_violations"]);

export const figure = (count: number): string => count.toLocaleString("en-US");
const short = (value: number): string => String(Number(value.toPrecision(6)));

export function countedLines(title: string, rows: readonly { cause: string; count: number }[]): string[] {
  const width = Math.max(...rows.map(({ count }) => figure(count).length));
  const lines = rows.map(({ cause, count }) => `  ${figure(count).padStart(width)}  ${cause}`);
  return lines.length > 0 ? [title, ...lines] : [];
}

export function causeLines(causes: readonly ViolationCount[]): string[] {
  const rows = causes.map(({ code, path, rule, severity, count }) => {
    const cause = rule === undefined ? (path === "$" ? code : `${code} at ${path}`) : `rule ${rule}`;
    return { cause: severity === "warning" ? `${cause} (warning)` : cause, count };
  });
  return countedLines("Top causes:", rows);
}

/** `timeless` says why a threshold on timestamps had nothing to measure. */
export function thresholdLine(result: ThresholdResult, timeless: string): string {
  const { threshold, rule, limit, value, status, needs } = result;
  const name = rule === undefined ? threshold : `${threshold} of ${rule}`;
  if (value === null) {
    const needsTimes = threshold === "freshness" || threshold === "latency";
    return `  unjudged  ${name}: ${needsTimes ? timeless : "nothing to measure"}`;
  }
  if (status === "breached") return `  BREACH    ${describeBreach({ ...result, value })}`;
  const show = (amount: number) => (PLAIN.has(threshold) ? short(amount) : `${short(amount * 100)}%`);
  const measured = `${name}: ${show(value)}, limit ${show(limit)}`;
  return needs === undefined
    ? `  ok        ${measured}`
    : `  unjudged  ${measured}; needs ${counted(needs, "record")}`;
}

import { printable } from "../../evolution/diff/report/text.js";
import type { RefusalCount } from "../../pipeline/refusal-counts.js";
import type { Run } from "../../pipeline/run.js";
import type { ContractQuality, RunStatus, RunSummary } from "../../pipeline/summary.js";
import { stringifyJson } from "../../value/stringify.js";
import { type ExitStatus, say, tell } from "../command.js";
import { causeLines, countedLines, figure, thresholdLine } from "../quality-lines.js";

export const EXIT_STATUSES: Readonly<Record<RunStatus, ExitStatus>> = {
  ...{ succeeded: 0, breached: 1, halted: 1 },
  ...{ failed: 2, stopped: 2, running: 2 },
};

/** Records on standard output are not to be mixed with a summary. */
export function printJson(summary: RunSummary, more: object = {}): void {
  const isTaken = !summary.dryRun && [summary.to, summary.dlq].includes("file:-");
  (isTaken ? tell : say)(stringifyJson({ ...summary, ...more }));
}

export function printRun(run: Run, asJson: boolean): void {
  const summary = run.summary();
  const { sample, checks } = run;
  if (asJson) {
    printJson(summary, summary.dryRun ? { sample, checks } : {});
    return;
  }
  for (const record of sample) say(printable(stringifyJson(record)));
  for (const { status, role, message } of checks) tell(`${status.padEnd(7)}  ${role.padEnd(4)}  ${message}`);
  printSummary(summary, run.refusals);
}

export function printSummary(summary: RunSummary, refusals: readonly RefusalCount[]): void {
  const { topViolations, quality, watermark, error } = summary;
  const mark = (text: string | null): string => text ?? "none";
  const marks =
    watermark &&
    (watermark.after === watermark.before
      ? ["stays at", mark(watermark.after)]
      : ["moved from", mark(watermark.before), "to", mark(watermark.after)]);
  const lines = [
    ...causeLines(topViolations),
    ...countedLines(`Refused by ${summary.to}:`, refusals),
    ...quality.flatMap(qualityLines),
    ...(marks ? [`Watermark: ${marks.join(" ")}`] : []),
    lastLine(summary),
    ...(error ? error.message.split("\n") : []),
  ];
  tell(lines.map(printable).join("\n"));
}

function qualityLines({ contract, version, report, thresholds }: ContractQuality): string[] {
  const { messages, score, violationRate, completeness } = report;
  if (messages === 0) return [];
  const rounded = (value: number): number => Number(value.toFixed(2));
  const figures = [
    `${figure(messages)} judged`,
    score !== null && `score ${rounded(score)}`,
    violationRate !== null && `${rounded(violationRate * 100)}% invalid`,
    completeness !== null && `${rounded(completeness * 100)}% complete`,
  ];
  return [
    `Quality of ${contract} ${version}: ${figures.filter(Boolean).join(", ")}`,
    ...thresholds.map((each) => thresholdLine(each, "the records have no timestamps")),
  ];
}

function lastLine({ pipeline, status, dryRun, durationMs, counts, rejectedBy, to }: RunSummary): string {
  const reasons = Object.entries(rejectedBy).map(([reason, count]) => `${figure(count)} ${reason}`);
  const fate = to === null ? "observed" : dryRun ? "to deliver" : "delivered";
  const figures = [
    `${figure(counts.read)} read`,
    `${figure(counts.delivered)} ${fate}${counts.warned > 0 ? ` (${figure(counts.warned)} with warnings)` : ""}`,
    `${figure(counts.filtered)} filtered`,
    `${figure(counts.rejected)} rejected${reasons.length > 0 ? ` (${reasons.join(", ")})` : ""}`,
  ];
  const name = dryRun ? `the dry run of ${pipeline}` : pipeline;
  const ending = status === "breached" ? "breached a threshold" : status;
  return `${name} ${ending} in ${(durationMs / 1000).toFixed(1)}s: ${figures.join(", ")}`;
}

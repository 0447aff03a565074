import type { CompiledContract, Verdict } from "../contract/compiled-contract.js";
import type { OutcomeKind } from "../value/outcome.js";
import { Meter } from "./meter.js";
import { Readings } from "./readings.js";
import { RecentKeys } from "./recent-keys.js";
import { type QualityReport, reportOf } from "./report.js";
import { addTo, type Counts } from "./series.js";
import { Scales, Tally } from "./tally.js";
import { breachesIn, settingsOf, thresholdsOf } from "./thresholds.js";

const ROWS = 1000;

export function reportOnBatch(...batch: Parameters<typeof countBatch>): QualityReport {
  return reportOnCounts(batch[0], countBatch(...batch));
}

export const reportOnCounts = ({ definition }: CompiledContract, counts: Counts): QualityReport =>
  reportOf(counts, breachesIn(counts, thresholdsOf(definition)));

/** Measures values as one window, a thousand at a time, so that a long iterable is never held. */
export function countBatch(
  contract: CompiledContract,
  values: Iterable<unknown>,
  timestamp: number,
  judge: (value: unknown, ruleResults: Uint8Array) => Verdict,
): Counts {
  const { duplicates } = settingsOf(contract.definition);
  const scales = new Scales([], duplicates && new RecentKeys(duplicates.remember), Number.POSITIVE_INFINITY);
  const meter = new Meter(contract);
  const counts = new Map<string, number>();
  let readings = new Readings(ROWS);
  let tally = new Tally(scales, readings, timestamp);
  let row = 0;
  const close = (): void => {
    for (const [key, count] of tally.close()) addTo(counts, key, count);
    readings = new Readings(ROWS);
    tally = new Tally(scales, readings, timestamp);
    row = 0;
  };

  for (const given of values) {
    const { value, findings } = judge(given, meter.ruleResults);
    readings.nextRow();
    if (!findings.some(({ code }) => code === "limit")) meter.read(value, timestamp, readings);
    const isInvalid = findings.some(({ severity }) => severity === "error");
    const kind: OutcomeKind = isInvalid ? "invalid" : findings.length > 0 ? "warned" : "valid";
    tally.add(row++, { kind, contract, findings }, null);
    if (row === ROWS) close();
  }
  close();
  return counts;
}

import type { Outcome } from "../value/outcome.js";
import type { Meter } from "./meter.js";
import type { Readings } from "./readings.js";
import type { RecentKeys } from "./recent-keys.js";
import { violationKey } from "./report.js";
import { addTo, type Counts, type Series, seriesOf } from "./series.js";
import { ViolationCounts } from "./violation-counts.js";

const WARNED = 1;
const INVALID = 2;
const DUPLICATES = 3;
const LATENCY = 5;

/** What is measured across messages, and so belongs to a window and not to a version. */
export class Scales {
  readonly series: readonly Series[];
  readonly latencyTargets: readonly number[];
  readonly keys: RecentKeys | undefined;
  readonly window: number;

  constructor(latency: readonly [string, number][], keys: RecentKeys | undefined, window: number) {
    const percentiles = latency.flatMap(([percentile]) => seriesOf("latency", percentile));
    this.series = [...seriesOf("messages"), ...seriesOf("duplicates"), ...percentiles];
    this.latencyTargets = latency.map(([, target]) => target);
    this.keys = keys;
    this.window = window;
  }
}

interface Sheet {
  readonly version: string | null;
  readonly meter: Meter | undefined;
  readonly byScales: number[];
  readonly byMeter: number[];
  rows: number;
}

/** Adds up the messages of one contract in one batch. */
export class Tally {
  readonly #scales: Scales;
  readonly #readings: Readings;
  readonly #now: number;
  readonly #sheets: Sheet[] = [];
  readonly #violations = new ViolationCounts();
  readonly #counts = new Map<string, number>();

  constructor(scales: Scales, readings: Readings, now: number) {
    this.#scales = scales;
    this.#readings = readings;
    this.#now = now;
  }

  add(row: number, { kind, contract, findings }: Outcome, timestamp: number | null): void {
    if (kind !== "valid" && kind !== "warned" && kind !== "invalid") return;
    const readings = this.#readings;
    const { keys, window, latencyTargets } = this.#scales;
    const sheet = this.#sheetOf(contract.version, readings.meterOf(row));
    const { byScales, byMeter } = sheet;
    sheet.rows++;
    count(byScales, kind === "valid" ? 0 : kind === "warned" ? WARNED : INVALID);
    readings.addMarks(row, byMeter);
    // A rejected message that is corrected and sent again is no duplicate.
    if (keys && kind !== "invalid" && readings.hasKey(row)) {
      const repeats = keys.repeats(
        readings.keyHigh(row),
        readings.keyLow(row),
        this.#now,
        this.#now - window,
      );
      count(byScales, DUPLICATES + Number(repeats));
    }
    for (let target = 0; timestamp !== null && target < latencyTargets.length; target++) {
      count(
        byScales,
        LATENCY + target * 2 + Number(this.#now - timestamp > (latencyTargets[target] as number)),
      );
    }
    if (findings.length > 0) this.#violations.add(findings);
  }

  /** Gives the sums over all versions, and tells `counted` those of each. */
  close(counted?: (version: string | null, series: Series, count: number) => void): Counts {
    for (const kind of this.#violations.kinds) addTo(this.#counts, violationKey(kind), kind.count);
    for (const { version, meter, byScales, byMeter, rows } of this.#sheets) {
      const take = (series: Series, count = 0): void => {
        if (count === 0) return;
        addTo(this.#counts, series.key, count);
        counted?.(version, series, count);
      };
      this.#scales.series.forEach((series, index) => void take(series, byScales[index]));
      meter?.series.forEach(
        (series, index) =>
          void take(series, (byMeter[index] as number) + rows * (meter.usual[index] as number)),
      );
    }
    return this.#counts;
  }

  #sheetOf(version: string | null, meter: Meter | undefined): Sheet {
    for (const sheet of this.#sheets) if (sheet.meter === meter && sheet.version === version) return sheet;
    const byScales = this.#scales.series.map(() => 0);
    const sheet = { version, meter, byScales, byMeter: meter?.series.map(() => 0) ?? [], rows: 0 };
    this.#sheets.push(sheet);
    return sheet;
  }
}

function count(counts: number[], index: number): void {
  counts[index] = (counts[index] as number) + 1;
}

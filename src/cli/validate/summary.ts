import type { ContractDefinition } from "../../contract/definition.js";
import { describeBreach } from "../../quality/describe-breach.js";
import { reportOf, type ViolationCount, violationKey } from "../../quality/report.js";
import { addTo, type Series } from "../../quality/series.js";
import { type Breach, breachesIn, type Threshold, thresholdsOf } from "../../quality/thresholds.js";
import type { Outcome } from "../../value/outcome.js";
import { counted } from "../command.js";

const figure = (count: number): string => count.toLocaleString("en-US");
const short = (value: number): string => String(Number(value.toPrecision(6)));
/** The thresholds that are not shares. */
const PLAIN = new Set(["min_score", "max_violations"]);

/** Counts a run as one window, and sums it up for a person. */
export class ValidationSummary {
  readonly #thresholds: readonly Threshold[];
  readonly #counts = new Map<string, number>();
  #warned = 0;
  #invalid = 0;
  total = 0;

  constructor(definition: ContractDefinition | undefined) {
    this.#thresholds = (definition ? thresholdsOf(definition) : []).filter(({ test }) => test);
  }

  count({ key }: Series, count: number): void {
    if (count > 0) addTo(this.#counts, key, count);
  }

  add(outcomes: readonly Outcome[]): void {
    this.total += outcomes.length;
    for (const { kind, findings } of outcomes) {
      if (kind === "invalid") this.#invalid++;
      if (kind === "warned") this.#warned++;
      if (findings.length > 0)
        for (const key of new Set(findings.map(violationKey))) addTo(this.#counts, key, 1);
    }
  }

  get passes(): boolean {
    return this.#invalid === 0 && this.#breaches.length === 0;
  }

  get #breaches(): Breach[] {
    return breachesIn(this.#counts, this.#thresholds);
  }

  #tally(): string {
    const warned = this.#warned > 0 ? ` (${figure(this.#warned)} with warnings)` : "";
    const valid = figure(this.total - this.#invalid);
    return `${counted(this.total, "record")}: ${valid} valid${warned}, ${figure(this.#invalid)} invalid`;
  }

  /** One record has nothing to sum up. */
  lines(): string[] {
    const report = reportOf(this.#counts, this.#breaches);
    const causes = this.#invalid + this.#warned > 1 ? report.topViolations : [];
    const hasQuality = this.#thresholds.length > 0 && (this.total > 1 || report.breaches.length > 0);
    return [
      ...(causes.length > 0 ? ["Top causes:", ...causeLines(causes)] : []),
      ...(hasQuality ? ["Quality:", ...this.#thresholds.map((each) => `  ${this.#qualityLine(each)}`)] : []),
      this.#tally(),
    ];
  }

  #qualityLine(each: Threshold): string {
    const { threshold, rule, limit, test } = each;
    const [breach] = breachesIn(this.#counts, [each]);
    if (breach) return `BREACH    ${describeBreach(breach)}`;
    const name = rule === "" ? threshold : `${threshold} of ${rule}`;
    const { value = null, of = 0 } = test?.formula(this.#counts) ?? {};
    const needsTimes = threshold === "freshness" || threshold === "latency";
    if (value === null)
      return `unjudged  ${name}: ${needsTimes ? "a file has no timestamps" : "nothing to measure"}`;
    const show = (amount: number) => (PLAIN.has(threshold) ? short(amount) : `${short(amount * 100)}%`);
    const measured = `${name}: ${show(value)}, limit ${show(limit)}`;
    const fewest = test?.fewest ?? 0;
    return of < fewest
      ? `unjudged  ${measured}; needs ${counted(fewest, "record")}`
      : `ok        ${measured}`;
  }
}

function causeLines(causes: readonly ViolationCount[]): string[] {
  const width = Math.max(...causes.map(({ count }) => figure(count).length));
  return causes.map(({ code, path, rule, severity, count }) => {
    const cause = rule === undefined ? (path === "$" ? code : `${code} at ${path}`) : `rule ${rule}`;
    return `  ${figure(count).padStart(width)}  ${cause}${severity === "warning" ? " (warning)" : ""}`;
  });
}

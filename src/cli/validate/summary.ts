import type { ContractDefinition } from "../../contract/definition.js";
import { thresholdResults } from "../../pipeline/threshold-results.js";
import { reportOf, violationKey } from "../../quality/report.js";
import { addTo, type Series } from "../../quality/series.js";
import { type Breach, breachesIn, thresholdsOf } from "../../quality/thresholds.js";
import type { Outcome } from "../../value/outcome.js";
import { counted } from "../command.js";
import { causeLines, figure, thresholdLine } from "../quality-lines.js";

/** Counts a run as one window, and sums it up for a person. */
export class ValidationSummary {
  readonly #definition: ContractDefinition | undefined;
  readonly #counts = new Map<string, number>();
  #warned = 0;
  #invalid = 0;
  total = 0;

  constructor(definition: ContractDefinition | undefined) {
    this.#definition = definition;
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
    return breachesIn(this.#counts, this.#definition ? thresholdsOf(this.#definition) : []);
  }

  #tally(): string {
    const warned = this.#warned > 0 ? ` (${figure(this.#warned)} with warnings)` : "";
    const valid = figure(this.total - this.#invalid);
    return `${counted(this.total, "record")}: ${valid} valid${warned}, ${figure(this.#invalid)} invalid`;
  }

  /** One record has nothing to sum up. */
  lines(): string[] {
    const report = reportOf(this.#counts, this.#breaches);
    const results = this.#definition ? thresholdResults(this.#definition, this.#counts) : [];
    const hasQuality = results.length > 0 && (this.total > 1 || report.breaches.length > 0);
    return [
      ...causeLines(this.#invalid + this.#warned > 1 ? report.topViolations : []),
      ...(hasQuality
        ? ["Quality:", ...results.map((each) => thresholdLine(each, "a file has no timestamps"))]
        : []),
      this.#tally(),
    ];
  }
}

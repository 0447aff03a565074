import type { ContractDefinition } from "../contract/definition.js";
import { PERCENTILES, type Percentile, type Quality, quality } from "../contract/format/quality.js";
import * as formulas from "./formulas.js";
import type { Counts } from "./series.js";

/** One series of `weir_quality_threshold`. */
export interface Threshold {
  readonly threshold: string;
  /** The rule or percentile; otherwise empty. */
  readonly rule: string;
  readonly limit: number;
  /** Absent from what the counts cannot breach: a setting, or silence. */
  readonly test?: Test;
}

interface Test {
  readonly formula: formulas.Formula;
  readonly bound: "most" | "least";
  /** Fewer messages than this breach nothing. */
  readonly fewest: number;
  readonly pauses: boolean;
}

export interface Breach {
  /** As the key in the contract: `max_violation_rate`, `mostly`, `freshness`. */
  readonly threshold: string;
  /** The rule's name, or the percentile of a latency target. */
  readonly rule?: string;
  readonly limit: number;
  readonly value: number;
}

export const SILENCE = "max_silence";

export const settingsOf = (definition: ContractDefinition): Quality =>
  definition.quality ?? quality.parse({});

export function latencyTargets({ latency }: Quality): [percentile: Percentile, milliseconds: number][] {
  return Object.entries(latency ?? {}).filter((target): target is [Percentile, number] => Boolean(target[1]));
}

export function thresholdsOf(definition: ContractDefinition): Threshold[] {
  const settings = settingsOf(definition);
  const found: Threshold[] = [];
  const setting = (threshold: string, limit: number | undefined, rule = ""): void => {
    if (limit !== undefined) found.push({ threshold, rule, limit });
  };
  const bounded =
    (bound: Test["bound"]) =>
    (threshold: string, limit: number | undefined, formula: formulas.Formula, rule = ""): void => {
      const fewest = threshold === "max_violations" ? 0 : settings.min_messages;
      // A pause would only make messages later.
      const pauses = threshold !== "latency";
      if (limit !== undefined)
        found.push({ threshold, rule, limit, test: { formula, bound, fewest, pauses } });
    };
  const [atMost, atLeast] = [bounded("most"), bounded("least")];

  atMost("max_violation_rate", settings.max_violation_rate, formulas.violationRate);
  atMost("max_violations", settings.max_violations, formulas.violations);
  atLeast("min_score", settings.min_score, formulas.score);
  atLeast("min_completeness", settings.min_completeness, formulas.completeness);
  for (const { name, mostly } of definition.rules) {
    atLeast("mostly", mostly, formulas.shareOf("rule", "good", name), name);
  }
  atLeast("freshness", settings.freshness?.mostly, formulas.freshness);
  for (const [percentile, target] of latencyTargets(settings)) {
    atLeast("latency", PERCENTILES[percentile], formulas.shareOf("latency", "good", percentile), percentile);
    setting("latency_seconds", target / 1000, percentile);
  }
  atMost("duplicates", settings.duplicates?.max_rate, formulas.duplicateRate);
  setting(SILENCE, settings.max_silence && settings.max_silence / 1000);
  setting("slo", settings.slo);
  setting("window_seconds", settings.window / 1000);
  setting("min_messages", settings.min_messages);
  return found;
}

export function breachOf({ threshold, rule, limit }: Threshold, value: number): Breach {
  return rule === "" ? { threshold, limit, value } : { threshold, rule, limit, value };
}

export const idOf = ({ threshold, rule = "" }: { threshold: string; rule?: string }): string =>
  `${threshold} ${rule}`;

/** A value that equals its limit is within it. */
export function breachesIn(counts: Counts, thresholds: readonly Threshold[]): Breach[] {
  const breaches: Breach[] = [];
  for (const each of thresholds) {
    if (each.test === undefined) continue;
    const { value, of } = each.test.formula(counts);
    if (value === null || of < each.test.fewest) continue;
    if (each.test.bound === "most" ? value > each.limit : value < each.limit) {
      breaches.push(breachOf(each, value));
    }
  }
  return breaches;
}

import type { ContractDefinition } from "../../../contract/definition.js";
import { type Quality, quality } from "../../../contract/format/quality.js";
import { jsonEqual } from "../../../value/json-value.js";
import type { Losses } from "../../losses.js";

type Json = Record<string, unknown>;

const UNITS = Object.entries({ d: 86_400_000, h: 3_600_000, min: 60_000, s: 1000 });
const EXPRESSED = ["freshness", "max_silence", "duplicates"];

function spanOf(milliseconds: number): Json {
  const [unit, size] = UNITS.find(([, each]) => milliseconds % each === 0) ?? ["ms", 1];
  return { value: milliseconds / size, unit };
}

/** The sunset, the thresholds that ODCS has a word for, and the promises in words. */
export function serviceLevelsOf({ name, sunset, quality, governance }: ContractDefinition): Json[] {
  const { freshness, max_silence } = quality ?? {};
  const held = [
    freshness && { property: "latency", ...spanOf(freshness.max_age), element: `${name}.${freshness.field}` },
    max_silence === undefined ? undefined : { property: "frequency", ...spanOf(max_silence) },
    sunset === undefined ? undefined : { property: "endOfLife", value: sunset },
  ].filter((level) => level !== undefined);
  const inWords = Object.entries(governance.service_levels ?? {})
    .filter(([property]) => !held.some((level) => level.property === property))
    .map(([property, value]) => ({ property, value }));
  return [...held, ...inWords];
}

export function duplicatesCheckOf({ quality }: ContractDefinition): Json[] {
  if (!quality?.duplicates) return [];
  const { key, max_rate } = quality.duplicates;
  const limit =
    max_rate === 0
      ? { mustBe: 0 }
      : { mustBeLessOrEqualTo: Number((max_rate * 100).toFixed(10)), unit: "percent" };
  return [{ metric: "duplicateValues", arguments: { properties: key }, ...limit }];
}

export function declareThresholds(stated: Quality | undefined, losses: Losses): void {
  if (!stated) return;
  const usual = quality.parse({ freshness: { field: "-", max_age: "1s" }, duplicates: { key: "-" } });
  const lost = Object.entries(stated)
    .filter(([key, value]) => !EXPRESSED.includes(key) && !jsonEqual(value, Reflect.get(usual, key)))
    .map(([key]) => key);
  if (stated.freshness && stated.freshness.mostly !== usual.freshness?.mostly) lost.push("freshness.mostly");
  if (stated.duplicates && stated.duplicates.remember !== usual.duplicates?.remember)
    lost.push("duplicates.remember");
  if (lost.length > 0) losses.add(`under quality: ${lost.join(", ")}`);
}

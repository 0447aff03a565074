// The dashboard reads Weir's own metrics only, so it works without the recording rules.
import { CONTRACT } from "../../dist/alerts/labels.js";
import { aggregate, binary, firstOf } from "../../dist/alerts/promql.js";

const filtered =
  (...variables) =>
  (metric, ...matchers) =>
    `${metric}{${[...variables.map((name) => `${name}=~"$${name}"`), ...matchers].join(", ")}}`;

export const ofRoutes = filtered("namespace", "job", "route");
export const ofContracts = filtered("namespace", "job", "route", "contract");

export const rate = (selector) => `rate(${selector}[$__rate_interval])`;
export const sum = (by, operand) => (by.length === 0 ? `sum(${operand})` : aggregate("sum", by, operand));

/** The count in the dashboard's time range. A series with a `path` appears at 1, which `increase` misses. */
export const inRange = (selector) =>
  firstOf(binary(selector, "unless", `${selector} offset $__range`), `increase(${selector}[$__range])`);

/** One part's share of a counter. Counters are summed over the replicas before they are divided. */
export function share({ name, split, counted, by: own }, part, by = own) {
  const total = (values) =>
    sum(by, rate(ofContracts(`weir_${name}_total`, `${split}=~"${values.join("|")}"`)));
  return binary(total([part]), "/", binary(total(counted), ">", 0));
}

export const threshold = (name, lenient, by = CONTRACT) =>
  aggregate(lenient, by, ofContracts("weir_quality_threshold", `threshold="${name}"`));

import { SILENCE, type Threshold } from "../quality/thresholds.js";

/** Leaves out the settings that share their metric with the thresholds. */
export const limitsAmong = (thresholds: readonly Threshold[]) =>
  thresholds
    .filter(({ test, threshold }) => test !== undefined || threshold === SILENCE)
    .map(({ threshold, rule, limit }) => ({ threshold, limit, ...(rule !== "" && { rule }) }));

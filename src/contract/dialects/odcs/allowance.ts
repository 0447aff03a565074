import { isNumeric } from "../../../value/exact-number.js";
import type { QualityCheck } from "./format.js";

const OTHER_OPERATORS = [
  "mustNotBe",
  "mustBeGreaterThan",
  "mustBeGreaterOrEqualTo",
  "mustNotBeBetween",
] as const;

/** The share of rows that a check lets fail, or why a stream has no such thing. */
export function allowanceOf(check: QualityCheck, mayBePercent: boolean): number | string {
  const isPercent = mayBePercent && /^(percent|%)$/i.test(check.unit ?? "");
  const [least, most] = (check.mustBeBetween ?? []).map(Number);
  const below = numberOf(check.mustBeLessThan);
  const limits = [
    numberOf(check.mustBe) === 0 ? 0 : undefined,
    numberOf(check.mustBeLessOrEqualTo),
    below === undefined || isPercent ? below : Math.ceil(below) - 1,
    most,
  ].filter((limit) => limit !== undefined);
  const limit = Math.min(...limits);
  const asksForFailures =
    OTHER_OPERATORS.some((operator) => (check[operator] ?? undefined) !== undefined) ||
    (least ?? 0) > 0 ||
    (check.mustBe ?? 0) !== 0;
  if (limits.length === 0 || limit < 0 || asksForFailures)
    return "only an upper limit can be held on a stream";
  if (limit === 0 || isPercent) return shareOf(Math.min(limit, 100) / 100);
  return `a stream has no total of rows to count in. Allow 0${mayBePercent ? ", or use unit: percent" : ""}`;
}

const numberOf = (value: unknown): number | undefined => (isNumeric(value) ? Number(value) : undefined);

/** Without the dust that binary fractions leave, as in 1 − 0.07. */
export const shareOf = (share: number): number => Number(share.toFixed(12));

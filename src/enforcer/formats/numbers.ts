import { compareNumbers, ExactNumber, isInteger, type Numeric } from "../../value/exact-number.js";

const signedInteger = (bits: bigint): ((value: Numeric) => boolean) => {
  const bound = 2n ** (bits - 1n);
  const nearBound = Math.min(Number(bound), Number.MAX_SAFE_INTEGER);
  return (value) =>
    isInteger(value) &&
    ((typeof value === "number" && Math.abs(value) < nearBound) ||
      (compareNumbers(value, -bound) >= 0 && compareNumbers(value, bound) < 0));
};

export const isInt32 = signedInteger(32n);
export const isInt64 = signedInteger(64n);

// These ask only that the number does not overflow: 0.1 is exact in neither type.
export const isFloat = (value: Numeric): boolean => Number.isFinite(Math.fround(nearest(value)));
export const isDouble = (value: Numeric): boolean => Number.isFinite(nearest(value));

const nearest = (value: Numeric): number => (value instanceof ExactNumber ? value.toNumber() : Number(value));

import { compareNumbers, type Numeric } from "../../value/exact-number.js";
import { Fault } from "../rule-error.js";

function within(least: bigint, most: bigint): (number: Numeric) => Numeric {
  return (number) => {
    if (typeof number === "number" && Number.isSafeInteger(number) && (number >= 0 || least < 0n))
      return number;
    if (compareNumbers(number, least) >= 0 && compareNumbers(number, most) <= 0) return number;
    throw new Fault("integer overflow");
  };
}

export const int64 = within(-(2n ** 63n), 2n ** 63n - 1n);
export const uint64 = within(0n, 2n ** 64n - 1n);

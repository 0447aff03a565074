import { compareNumbers, isNumeric, type Numeric } from "../../value/exact-number.js";
import { argument } from "./arguments.js";
import type { Validation } from "./validation.js";

function bound(operator: string, holds: (order: number) => boolean, fallback?: Numeric): Validation {
  return (args) => {
    const threshold = argument(args, { name: "threshold", kind: "a number", accepts: isNumeric, fallback });
    return {
      expected: `${operator} ${threshold}`,
      test: (value) => !isNumeric(value) || holds(compareNumbers(value, threshold)),
    };
  };
}

export const atLeast = bound(">=", (order) => order >= 0);
export const atMost = bound("<=", (order) => order <= 0);
export const isPositive = bound(">", (order) => order > 0, 0);

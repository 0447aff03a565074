import { isJsonObject } from "../../value/json-object.js";
import { countCodePoints } from "../../value/text.js";
import { argument, type Parameter } from "./arguments.js";
import type { Validation } from "./validation.js";

const THRESHOLD: Parameter<number> = {
  name: "threshold",
  kind: "a whole number, 0 or more",
  accepts: (value): value is number => typeof value === "number" && Number.isInteger(value) && value >= 0,
};

function lengthBound(operator: string, holds: (length: number, threshold: number) => boolean): Validation {
  return (args) => {
    const threshold = argument(args, THRESHOLD);
    return {
      expected: `length ${operator} ${threshold}`,
      test(value) {
        const length = lengthOf(value);
        return length === undefined || holds(length, threshold);
      },
    };
  };
}

function lengthOf(value: unknown): number | undefined {
  if (typeof value === "string") return countCodePoints(value);
  if (Array.isArray(value)) return value.length;
  return isJsonObject(value) ? Object.keys(value).length : undefined;
}

export const minLength = lengthBound(">=", (length, threshold) => length >= threshold);
export const maxLength = lengthBound("<=", (length, threshold) => length <= threshold);

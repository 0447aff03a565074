import { describeValue } from "../../value/describe.js";
import { firstDuplicate, jsonEqual } from "../../value/json-value.js";
import { argument, noArguments } from "./arguments.js";
import type { Validation } from "./validation.js";

export const onlyAllow: Validation = (args) => {
  const allowed = argument(args, {
    name: "allowed_values",
    kind: "a list of one value or more",
    accepts: (value): value is unknown[] => Array.isArray(value) && value.length > 0,
  });
  const strings = new Set(allowed.filter((member) => typeof member === "string"));
  const others = allowed.filter((member) => typeof member !== "string");
  return {
    expected: `one of ${describeValue(allowed)}`,
    test: (value) =>
      typeof value === "string" ? strings.has(value) : others.some((member) => jsonEqual(member, value)),
  };
};

export const isUnique: Validation = (args) => {
  noArguments(args);
  return {
    expected: "a list of unique items",
    test: (value) => !Array.isArray(value) || firstDuplicate(value) === undefined,
  };
};

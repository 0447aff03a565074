import type { z } from "zod";
import { valueAt } from "../../document/value-at.js";
import {
  type Complaint,
  counted,
  missing,
  notAmong,
  UNEXPECTED_KEY,
  wrongType,
} from "../../enforcer/report/complaint.js";
import type { Faults } from "../../enforcer/report/faults.js";
import { jsonTypeOf } from "../../value/json-value.js";
import type { PathSegment } from "../../value/path.js";
import type { Shape } from "../../value/shape.js";

type Issue = z.core.$ZodIssue;
type Path = readonly PathSegment[];

const UNWORDED = "\0";
/** The name that a refinement has as a rule. */
export const REFINEMENT = "refinement";
const JSON_TYPES: Readonly<Record<string, string>> = {
  int: "integer",
  record: "object",
  tuple: "array",
  date: "Date",
};

/** Leaves the wording to Weir. A message that the schema's author wrote still comes first. */
export const ownWording = (): string => UNWORDED;

/** Adds a zod issue, with the code and the words that the same mistake gets from a JSON Schema. */
export function addIssue(faults: Faults, issue: Issue, root: unknown, shape: Shape, base: Path = []): void {
  const path = [...base, ...issue.path.map((key) => (typeof key === "number" ? key : String(key)))];
  const message = issue.message === UNWORDED ? undefined : issue.message;
  const add = (complaint: Complaint, at: Path = path): void =>
    faults.add({ ...complaint, message }, valueAt(root, at), at);
  const closest = issue.code === "invalid_union" && message === undefined && closestBranch(issue.errors);

  if (issue.code === "custom")
    add({ code: "rule", expected: message ?? REFINEMENT, demand: "must pass its refinement" });
  else if (path.length > 0 && valueAt(root, path) === undefined) add(missing(undefined));
  else if (issue.code === "unrecognized_keys")
    for (const key of issue.keys) add(UNEXPECTED_KEY, [...path, key]);
  else if (closest) for (const inner of closest) addIssue(faults, inner, root, shape, path);
  else if (issue.code === "invalid_type")
    add(wrongType(typesAt(shape, path, root) ?? typesOf({ ...issue, path: [] })));
  else add(complaintOf(issue));
}

/** zod names only the first test that failed: `number` for an integer, `string` for a nullable one. */
function typesAt(root: Shape, path: Path, value: unknown): readonly string[] | undefined {
  let shape: Shape | undefined = root;
  for (const key of path) shape = typeof key === "number" ? shape?.item() : shape?.field(key);
  const actual = jsonTypeOf(valueAt(value, path));
  // The shape is merged over a union's branches, so it may allow what this branch does not.
  const allows = shape?.types?.some((type) => type === actual || (type === "number" && actual === "integer"));
  return allows ? undefined : shape?.types;
}

function typesOf(issue: Issue): string[] {
  if (issue.path.length > 0 || issue.code !== "invalid_type") return [];
  return [JSON_TYPES[issue.expected] ?? issue.expected];
}

function closestBranch(branches: readonly (readonly Issue[])[]): readonly Issue[] | undefined {
  return branches
    .filter((issues) => issues.flatMap(typesOf).length === 0)
    .sort((a, b) => a.length - b.length)[0];
}

function complaintOf(issue: Issue): Complaint {
  const must = (code: string, expected: string, demand = `must be ${expected}`): Complaint => ({
    code,
    expected,
    demand,
  });
  switch (issue.code) {
    case "too_small":
      return bound("min", issue.origin, issue.minimum, issue.inclusive ?? true);
    case "too_big":
      return bound("max", issue.origin, issue.maximum, issue.inclusive ?? true);
    case "not_multiple_of":
      return must("multipleOf", `a multiple of ${issue.divisor}`);
    case "invalid_format": {
      if (issue.format !== "regex") return must("format", issue.format, `must be a valid ${issue.format}`);
      const source = String(issue.pattern).replace(/^\/(.*)\/u?$/s, "$1");
      return must("pattern", source, `must match ${source}`);
    }
    case "invalid_value":
      return notAmong(issue.values.length === 1 ? "const" : "enum", issue.values);
    case "invalid_key":
      return { ...must("propertyNames", "a key that the contract allows"), shows: "surplus" };
    case "invalid_union": {
      if ("options" in issue && issue.options) return notAmong("enum", issue.options);
      const types = [...new Set(issue.errors.flat().flatMap(typesOf))];
      return types.length > 0 ? wrongType(types) : must("anyOf", "exactly one of its alternatives");
    }
    default:
      return must("anyOf", "a value that the contract allows");
  }
}

function bound(end: "min" | "max", origin: string, limit: number | bigint, inclusive: boolean): Complaint {
  const words = { min: inclusive ? "at least" : "greater than", max: inclusive ? "at most" : "less than" }[
    end
  ];
  if (origin === "string" || origin === "array") {
    const expected = `${words} ${counted(Number(limit), origin === "string" ? "character" : "item")}`;
    return {
      code: end + (origin === "string" ? "Length" : "Items"),
      expected,
      demand: `must have ${expected}`,
    };
  }
  return {
    code: inclusive ? `${end}imum` : `exclusiveM${end.slice(1)}imum`,
    expected: `${end === "min" ? ">" : "<"}${inclusive ? "=" : ""} ${limit}`,
    demand: `must be ${words} ${limit}`,
  };
}

import type { Extensions } from "../enforcer/index.js";
import { compileSchema, SchemaError, type SchemaProblem } from "../enforcer/index.js";
import { DIALECTS } from "../enforcer/schema/dialect.js";
import { link } from "../enforcer/schema/link.js";
import { Registry } from "../enforcer/schema/registry.js";
import { typesOf } from "../enforcer/schema/types.js";
import { ExactNumber } from "../value/exact-number.js";
import { isContainer } from "../value/json-object.js";
import type { PathSegment } from "../value/path.js";
import type { JsonType } from "../value/shape.js";

type Constraints = Readonly<Record<string, unknown>>;
type Fault = Omit<SchemaProblem, "uri">;

const STANDS_ALONE = "A concept's constraints stand alone; share them through broader.";
const ONLY_JUDGES = "A concept judges values and never changes them; put this on the field.";
const ABOUT_THE_CONCEPT = "Put it beside constraints, on the concept.";
const BARRED = new Map([
  ...[
    "$ref",
    "$dynamicRef",
    "$id",
    "$schema",
    "$defs",
    "definitions",
    "$anchor",
    "$dynamicAnchor",
    "concept",
  ].map((keyword) => [keyword, STANDS_ALONE] as const),
  ...["coercion", "default"].map((keyword) => [keyword, ONLY_JUDGES] as const),
  ...["pii", "unit", "deprecated"].map((keyword) => [keyword, ABOUT_THE_CONCEPT] as const),
]);

/** Why these could not be enforced on every field that is bound to their concept. */
export function faultsOfConstraints(constraints: Constraints, extensions?: Extensions): Fault[] {
  try {
    const barred = barredKeywords(constraints);
    if (barred.length > 0) return barred;
    const { warnings } = compileSchema(constraints, extensions && { extensions });
    return [...warnings, ...longNumbers(constraints, [])];
  } catch (error) {
    if (error instanceof SchemaError) return [...error.problems];
    throw error;
  }
}

function barredKeywords(constraints: Constraints): Fault[] {
  const faults: Fault[] = [];
  new Registry().open("", constraints, DIALECTS["2020-12"]).eachSchema((location) => {
    for (const key of Object.keys(Object(location.value)).filter((each) => BARRED.has(each)))
      faults.push(location.problem(`constraints cannot hold "${key}". ${BARRED.get(key)}`, [key], true));
  });
  return faults;
}

/** A scheme travels as plain JSON, which would round them. */
function longNumbers(value: unknown, path: PathSegment[]): Fault[] {
  if (value instanceof ExactNumber || typeof value === "bigint") {
    const message =
      "this number has more digits than a concept keeps. Use format: int64, or put it on the field.";
    return [{ path, message }];
  }
  if (!isContainer(value)) return [];
  return Object.entries(value).flatMap(([key, member]) =>
    longNumbers(member, [...path, Array.isArray(value) ? Number(key) : key]),
  );
}

/** The types that constraints let through; undefined for any, and for constraints that do not compile. */
export function typesOfConstraints(constraints: Constraints | undefined): readonly JsonType[] | undefined {
  if (!constraints) return undefined;
  try {
    // The types need neither, and the user's own are not at hand.
    const { validations, format, ...rest } = constraints;
    return typesOf(link(rest, { unknownKeywords: "annotate" }, () => []).root);
  } catch (error) {
    if (error instanceof SchemaError) return undefined;
    throw error;
  }
}

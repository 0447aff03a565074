import { jsonTypeOf } from "../../value/json-value.js";
import type { JsonType } from "../../value/shape.js";
import { Cursor, type Frame } from "../frame.js";
import { fieldOf, itemOf, memberAt, type Place, pathOf, soleType } from "../place.js";
import { Fault, RuleError } from "../rule-error.js";
import { MILLISECOND } from "../time.js";
import { type Expression, JSON_TESTS, type TimeFormat, TYPE_NAMES, type Type } from "./expression.js";
import { ARRAY_FUNCTIONS } from "./functions.js";
import type { Field, FieldPart } from "./syntax.js";

const TYPES: Readonly<Record<JsonType, Type>> = {
  null: "any",
  boolean: "boolean",
  integer: "number",
  number: "number",
  string: "text",
  array: "array",
  object: "object",
};

/** By the field's type and format. */
const TIME_FORMATS = new Map<string, TimeFormat>([
  ["text date-time", { type: "timestamp" }],
  ["text date", { type: "date" }],
  ["number timestamp-millis", { type: "timestamp", unit: MILLISECOND }],
  ["number timestamp-micros", { type: "timestamp", unit: 1 }],
]);

/** Gives the cursor with which to go through an array that a field's path meets. */
export type Crossing = (array: Place, offset: number) => Cursor;

/** What a path that ends at an array means. */
export type Reach = "array" | "items" | "items of an outermost array";

/** For the arguments of `name`, inside an aggregate. */
export function reachIn(name: string): Reach {
  if (name in ARRAY_FUNCTIONS) return "array";
  // `EVERY(tags IS NOT NULL)` asks about each tag, and `EVERY(items.tags IS NOT NULL)` about each item's list.
  return name === "IS NULL" ? "items of an outermost array" : "items";
}

export function locate(field: Field, root: Place, cross: Crossing, reach: Reach): Place {
  const items = (start: Place): Place => {
    let place = start;
    // A recursive schema may hold arrays in arrays without end.
    for (let level = 0; level < 4 && soleType(place.shape) === "array"; level++) {
      place = itemOf(place, cross(place, field.at), field.at);
    }
    return place;
  };
  let place = root;
  for (const part of field.parts) {
    place =
      typeof part.key === "number" ? itemOf(place, part.key, part.at) : named(items(place), part, field);
  }
  const isOutermost = !place.steps.some((step) => step instanceof Cursor);
  return reach === "items" || (reach !== "array" && isOutermost) ? items(place) : place;
}

/** A bare name may differ in case, as in SQL, if just one field fits. */
function named(parent: Place, { key, quoted, at }: FieldPart, field: Field): Place {
  const name = String(key);
  const known = parent.shape?.fieldNames ?? [];
  const alike = quoted ? [] : known.filter((each) => each.toLowerCase() === name.toLowerCase());
  try {
    return fieldOf(parent, alike.length === 1 ? (alike[0] ?? name) : name, at);
  } catch (error) {
    if (!(error instanceof RuleError) || !quoted || field.parts.length > 1) throw error;
    throw new RuleError(`${error.message} Text goes in single quotes.`, at);
  }
}

export function readerOf({ steps }: Place, frame: Frame): () => unknown {
  let read = (): unknown => frame.message;
  for (const step of steps) {
    const parent = read;
    read = step instanceof Cursor ? () => step.item : () => memberAt(parent(), step);
  }
  return read;
}

/** A missing field is null. */
export function fieldExpression(place: Place, frame: Frame, at: number): Expression {
  const type = TYPES[soleType(place.shape) ?? "null"];
  const read = readerOf(place, frame);
  const test = JSON_TESTS[type];
  return {
    type,
    at,
    constant: false,
    time: TIME_FORMATS.get(`${type} ${place.shape?.format}`),
    evaluate() {
      const value = read() ?? null;
      if (value === null || test === undefined || test(value)) return value;
      throw new Fault(
        `${pathOf(place.steps)} should be ${TYPE_NAMES[type]}, but its type is ${jsonTypeOf(value)}`,
      );
    },
  };
}

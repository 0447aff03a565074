import { COERCIONS, type Coercion, NOT_COERCIBLE } from "../../../enforcer/coercions/index.js";
import { soleType } from "../../../rules/place.js";
import { isContainer } from "../../../value/json-object.js";
import { jsonTypeOf } from "../../../value/json-value.js";
import type { Shape } from "../../../value/shape.js";
import { type Change, update } from "../edit.js";
import { EACH, type FieldPath, formatFieldPath } from "../field-path.js";
import { fieldToRead } from "../named-field.js";
import { CONVERSIONS, type StepOptions } from "../options.js";
import { listOf, shapeAt, typed, UNKNOWN, withField } from "../record-shape.js";
import { StepFailure, type StepMaker } from "../step.js";

const TO_LIST = CONVERSIONS.list;

/** The others leave the type as it was. */
const RESULTS: Readonly<Record<string, Shape>> = {
  [CONVERSIONS.string]: typed("string"),
  [CONVERSIONS.integer]: typed("integer"),
  [CONVERSIONS.number]: typed("number"),
  [CONVERSIONS.boolean]: typed("boolean"),
  [CONVERSIONS.datetime]: typed("string", "date-time"),
  [CONVERSIONS.date]: typed("string", "date"),
  [CONVERSIONS.uuid]: typed("string", "uuid"),
};

const coercionOf = (name: string): string => (CONVERSIONS as Record<string, string>)[name] ?? name;

export const convert: StepMaker<StepOptions["convert"]> = (options, site) => {
  const conversions = Object.entries(options).flatMap(([key, names]) => {
    const path = fieldToRead(key, site, { at: [key], atKey: true });
    return [names].flat().map((name) => ({ path, coercion: coercionOf(name), change: changeOf(path, name) }));
  });
  return {
    apply(record) {
      let result = record;
      for (const { path, change } of conversions) result = update(result, path, change);
      return result;
    },
    shape: conversions.reduce(
      (shape, { path, coercion }) =>
        withField(shape, path, shapeAfter(coercion, shapeAt(shape, path) ?? UNKNOWN)),
      site.shape,
    ),
    flows: conversions
      .filter(({ coercion }) => coercion === TO_LIST)
      .map(({ path }) => ({ from: path, to: [...path, EACH], isCopy: true })),
  };
};

function changeOf(path: FieldPath, name: string): Change {
  const coerce = COERCIONS[coercionOf(name)] as Coercion;
  const expected = name.replace(/^coerce_to_/, "");
  const reason = `${formatFieldPath(path)} cannot be converted to ${expected} without loss`;
  return (value) => {
    const converted = value === undefined ? value : coerce(value);
    if (converted !== NOT_COERCIBLE) return converted;
    const shown = isContainer(value) ? undefined : value;
    throw new StepFailure(path, { expected, actual: jsonTypeOf(value), reason, value: shown });
  };
}

function shapeAfter(coercion: string, before: Shape): Shape {
  if (coercion !== TO_LIST) return RESULTS[coercion] ?? before;
  const type = soleType(before);
  return type === "array" ? before : listOf(type === undefined ? undefined : before);
}

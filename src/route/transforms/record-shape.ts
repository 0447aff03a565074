// What is known of a record between two steps. It says nothing of `pii`, which personal-data.ts follows.

import { isJsonObject } from "../../value/json-object.js";
import { jsonTypeOf } from "../../value/json-value.js";
import { BLANK_SHAPE, type JsonType, type Shape } from "../../value/shape.js";
import { EACH, type FieldPath } from "./field-path.js";

export const UNKNOWN: Shape = { ...BLANK_SHAPE, admits: () => true };

export const typed = (type: JsonType | undefined, format?: string): Shape => ({
  ...UNKNOWN,
  types: type && [type],
  format,
});

export function objectOf(fields: ReadonlyMap<string, Shape>): Shape {
  const fieldNames = [...fields.keys()];
  return {
    ...typed("object"),
    fieldNames,
    field: (name) => fields.get(name),
    admits: (name) => fields.has(name),
  };
}

export const listOf = (item: Shape | undefined): Shape => ({ ...typed("array"), item: () => item });

export function shapeOfValue(value: unknown): Shape {
  if (Array.isArray(value)) return listOf(value.length > 0 ? eitherOf(value.map(shapeOfValue)) : undefined);
  if (!isJsonObject(value)) return typed(jsonTypeOf(value) as JsonType);
  return objectOf(new Map(Object.entries(value).map(([key, member]) => [key, shapeOfValue(member)])));
}

/** An object whose schema names no keys may have any. */
const admits = (shape: Shape, name: string): boolean | undefined =>
  shape.admits ? shape.admits(name) : shape.fieldNames.length === 0 || undefined;

/** Of a value that has one of these. A field that only some of them have is as those say. */
export function eitherOf(shapes: readonly Shape[]): Shape {
  if (shapes.length === 0) return UNKNOWN;
  const merged = (found: readonly Shape[]) => (found.length > 0 ? eitherOf(found) : undefined);
  const telling = shapes.filter(({ types }) => !types?.every((type) => type === "null"));
  const formats = new Set(telling.map(({ format }) => format));
  return {
    ...UNKNOWN,
    types: shapes.every(({ types }) => types)
      ? [...new Set(shapes.flatMap(({ types }) => types ?? []))]
      : undefined,
    format: formats.size === 1 ? [...formats][0] : undefined,
    fieldNames: [...new Set(shapes.flatMap(({ fieldNames }) => fieldNames))],
    field: (name) => merged(shapes.flatMap((shape) => shape.field(name) ?? [])),
    item: () => merged(shapes.flatMap((shape) => shape.item() ?? [])),
    admits(name) {
      const answers = telling.map((shape) => admits(shape, name));
      return answers.includes(true) || (answers.includes(undefined) ? undefined : false);
    },
  };
}

export function shapeAt(root: Shape | undefined, path: FieldPath): Shape | undefined {
  return path.reduce((shape, key) => (key === EACH ? shape?.item() : shape?.field(key)), root);
}

/** With another shape at `path`; without the field, for undefined. */
export function withField(root: Shape, [key, ...rest]: FieldPath, shape: Shape | undefined): Shape {
  if (key === undefined) return shape ?? UNKNOWN;
  const old = shapeAt(root, [key]);
  if (old === undefined && shape === undefined && rest.length > 0) return root;
  const isGone = shape === undefined && rest.length === 0;
  const member = isGone ? undefined : withField(old ?? UNKNOWN, rest, shape);
  const same = eitherOf([root]);
  if (key === EACH) return { ...same, item: () => member };
  const others = root.fieldNames.filter((name) => name !== key);
  return {
    ...same,
    // A null on the way to a new field becomes an object.
    types: root.types && !isGone ? [...new Set([...root.types, "object" as const])] : root.types,
    fieldNames: isGone ? others : [...others, key],
    field: (name) => (name === key ? member : root.field(name)),
    admits: (name) => (name === key ? !isGone : admits(root, name)),
  };
}

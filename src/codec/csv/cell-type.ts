import type { Shape } from "../../value/shape.js";

/** What a column's cells may become. */
export interface CellType {
  /** Any text is a value, so only what is written as JSON would write it becomes something else. */
  readonly text?: boolean;
  readonly number?: "integer" | "number" | undefined;
  readonly boolean?: boolean;
  readonly date?: "date" | "date-time" | undefined;
  /** A list or an object, as JSON. */
  readonly json?: boolean;
  /** No contract says so: it is what most of the cells are. */
  readonly isGuess?: boolean;
}

export const TEXT: CellType = { text: true };

export function cellTypeOf(shapes: readonly Shape[]): CellType {
  if (shapes.length === 0) return TEXT;
  // Left as text, a number would pass `minimum` unchecked where the schema gives no type.
  const types = new Set(
    shapes.flatMap<string>(
      ({ types, format }) => types ?? (format ? ["string"] : ["string", "number", "boolean"]),
    ),
  );
  const [format, other] = new Set(shapes.map(({ format }) => format));
  const isDate = other === undefined && (format === "date" || format === "date-time") && types.has("string");
  return {
    text: types.has("string") && !isDate,
    number: types.has("number") ? "number" : types.has("integer") ? "integer" : undefined,
    boolean: types.has("boolean"),
    date: isDate ? format : undefined,
    json: types.has("array") || types.has("object"),
  };
}

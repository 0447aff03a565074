import { isNumeric } from "../../../value/exact-number.js";
import { childPath, ROOT_PATH } from "../../../value/path.js";
import type { Path } from "./draft.js";
import type { Property } from "./format.js";

/** A property, or an array's items, and its place in a message. */
export interface Field {
  readonly property: Property;
  /** Where it is written. */
  readonly path: Path;
  /** Keys, with 0 for each item of an array. */
  readonly steps: Path;
}

export const isInArray = ({ steps }: Field): boolean => steps.includes(0);

/** As `items[].sku`. */
export const labelOf = ({ steps }: Field): string =>
  steps.reduce<string>((label, step) => (step === 0 ? `${label}[]` : childPath(label, step)), ROOT_PATH);

/** As `quality` names a field. Undefined for one that it cannot name. */
export function measuredName(field: Field): string | undefined {
  const { steps } = field;
  const isPlain = steps.length === 1 || steps.every((step) => /^[^.[]+$/.test(String(step)));
  return isInArray(field) || !isPlain || steps[0] === "" ? undefined : steps.join(".");
}

/** By its name or its physical name; a nested one by its keys, with dots. */
export function fieldNamed(fields: readonly Field[], name: string): Field | undefined {
  return (
    fields.find(({ steps }) => steps.join(".") === name) ??
    fields.find(({ steps, property }) => steps.length === 1 && property.name === name)
  );
}

/** As a SQL rule names it. */
export const sqlName = ({ steps }: Field): string =>
  steps.flatMap((step) => (step === 0 ? [] : `"${String(step).replaceAll('"', '""')}"`)).join(".");

/** A condition on a field, for all its values in a message. */
export const throughout = (field: Field, condition: string): string =>
  isInArray(field) ? `EVERY(${condition})` : condition;

/** Undefined for a list or a mapping. */
export function sqlValue(value: unknown): string | undefined {
  if (typeof value === "string") return `'${value.replaceAll("'", "''")}'`;
  return isNumeric(value) || typeof value === "boolean" ? String(value) : undefined;
}

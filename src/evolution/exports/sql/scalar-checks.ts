import { FORMATS } from "../../../enforcer/formats/index.js";
import type { Keywords } from "../../model/model.js";
import { numberIn, textIn } from "./cells.js";
import { hasFormat } from "./formats.js";
import { matches } from "./regex.js";
import type { Cell } from "./table.js";
import { numberLiteral } from "./text.js";

/** A check is put off, so that one which cannot be expressed does not take the others with it. */
export type Check = () => string;

const BOUNDS = [
  ["minimum", ">="],
  ["maximum", "<="],
  ["exclusiveMinimum", ">"],
  ["exclusiveMaximum", "<"],
] as const;

export function sizeChecks(size: () => string, least: number | undefined, most: number | undefined): Check[] {
  return [
    ...(least === undefined ? [] : [() => `(${size()} >= ${least})`]),
    ...(most === undefined ? [] : [() => `(${size()} <= ${most})`]),
  ];
}

export function stringChecks({ minLength, maxLength, pattern, format }: Keywords, cell: Cell): Check[] {
  const checks = sizeChecks(() => `length(${textIn(cell)})`, minLength, maxLength);
  if (pattern !== undefined) checks.push(() => matches(textIn(cell), pattern));
  const isHeldByColumn = cell.type === (format === "date-time" ? "timestamptz" : format === "date" && "date");
  if (format && FORMATS[format]?.type === "string" && !isHeldByColumn)
    checks.push(() => hasFormat(textIn(cell), format));
  return checks;
}

export function numberChecks(schema: Keywords, cell: Cell): Check[] {
  const { multipleOf, format } = schema;
  const number = numberIn(cell);
  const checks = BOUNDS.flatMap(([keyword, operator]) => {
    const bound = schema[keyword];
    return bound === undefined ? [] : () => `(${number} ${operator} ${numberLiteral(bound)})`;
  });
  if (multipleOf !== undefined) checks.push(() => `(${number} % ${numberLiteral(multipleOf)} = 0)`);
  if (format && FORMATS[format]?.type === "number") checks.push(() => hasFormat(number, format));
  return checks;
}

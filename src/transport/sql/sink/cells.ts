// Databases change much of what they are given without a word. What a column would not give back is a misfit.

import { isNumeric, parseNumber } from "../../../value/exact-number.js";
import { isContainer } from "../../../value/json-object.js";
import { stringifyJson } from "../../../value/stringify.js";
import { countCodePoints } from "../../../value/text.js";
import type { Cell, Kind } from "../database.js";
import { Misfit, wrongType } from "./misfit.js";
import { decimalCell, floatCell, integerCell, integerOrDouble, isJsonNumber } from "./numbers.js";
import { timeCell } from "./times.js";

export interface Latitude {
  readonly holdsNul: boolean;
  readonly rounds: boolean;
}

const BOOLEANS = new Map<unknown, boolean>([
  [true, true],
  ["true", true],
  [1, true],
  [false, false],
  ["false", false],
  [0, false],
]);
const UNSTORABLE = /[\0\p{Cs}]/u;
const HALF_A_PAIR = /\p{Cs}/u;
/** What SQLite reads as a number. */
const NUMBER_LIKE = /^[\t-\r ]*[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?[\t-\r ]*$/;

export function cellOf(value: unknown, kind: Kind, latitude: Latitude): Cell | Misfit {
  if (value === null) return null;
  switch (kind.is) {
    case "integer":
      // SQLite has no booleans but these. A database that has them refuses one here itself.
      return typeof value === "boolean" ? value : integerCell(value, kind.bits);
    case "decimal":
      return decimalCell(value, latitude.rounds ? undefined : kind.scale);
    case "float":
      return floatCell(value, kind.bits);
    case "boolean":
      return BOOLEANS.get(value) ?? wrongType(value);
    case "text":
      return textCell(value, latitude, kind.length);
    case "date":
      return timeCell(value, kind.is, 0);
    case "time":
    case "timestamp":
    case "timestamptz":
      return timeCell(value, kind.is, latitude.rounds ? Number.POSITIVE_INFINITY : kind.digits);
    case "bytes":
      return bytesCell(value);
    case "json":
      return kind.convertsText && isNumeric(value) ? integerOrDouble(value) : stringifyJson(value);
    case "array":
      return Array.isArray(value) ? arrayCell(value, kind, latitude) : wrongType(value);
    case "any":
      return anyCell(value, kind, latitude);
    case "uuid":
      return typeof value === "string" ? textCell(value.toLowerCase(), latitude) : wrongType(value);
    case "other":
      return textCell(value, latitude);
  }
}

/** What is not a string is written as its JSON. */
function textCell(
  value: unknown,
  { holdsNul }: Latitude,
  length = Number.POSITIVE_INFINITY,
): string | Misfit {
  const text = typeof value === "string" ? value : stringifyJson(value);
  if (UNSTORABLE.test(text)) {
    if (HALF_A_PAIR.test(text)) return new Misfit("cannot hold half of a surrogate pair");
    if (!holdsNul) return new Misfit("cannot hold a NUL character");
  }
  if (text.length > length && countCodePoints(text) > length)
    return new Misfit(`holds at most ${length} characters`);
  return text;
}

function bytesCell(value: unknown): Buffer | Misfit {
  if (typeof value !== "string") return wrongType(value);
  const bytes = Buffer.from(value, "base64");
  return bytes.toString("base64") === value ? bytes : new Misfit("takes only Base64, with its padding");
}

function arrayCell(
  items: readonly unknown[],
  kind: Kind & { is: "array" },
  latitude: Latitude,
): Cell | Misfit {
  const cells: Cell[] = [];
  for (const item of items) {
    const cell = cellOf(item, Array.isArray(item) && kind.of.is !== "json" ? kind : kind.of, latitude);
    if (cell instanceof Misfit) return cell;
    cells.push(cell);
  }
  return cells;
}

function anyCell(
  value: unknown,
  { convertsText, isForNumbers }: Kind & { is: "json" | "any" },
  latitude: Latitude,
): Cell | Misfit {
  if (typeof value === "boolean") return value;
  if (isNumeric(value)) return integerOrDouble(value);
  if (isContainer(value) || !convertsText || !NUMBER_LIKE.test(value as string))
    return textCell(value, latitude);
  const cell = isJsonNumber(value as string) ? integerOrDouble(parseNumber(value as string)) : undefined;
  if (cell !== undefined && (isForNumbers || String(cell) === value)) return cell;
  return new Misfit("would turn this string into a number");
}

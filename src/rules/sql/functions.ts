import {
  finite,
  negate,
  power,
  quotient,
  type Rounding,
  remainder,
  round,
  signOf,
  toDouble,
} from "../arithmetic.js";
import { CONDITIONAL_FUNCTIONS } from "./conditionals.js";
import type { Operation } from "./expression.js";
import { signature, strict } from "./signature.js";
import { TEXT_FUNCTIONS, whole } from "./text-functions.js";
import { TIME_FUNCTIONS } from "./time-functions.js";

const rounder = (rounding: Rounding): Operation =>
  strict(
    signature(["number"], "number", (number) => round(number, 0, rounding)),
    signature(["number", "number"], "number", (number, places) => round(number, whole(places), rounding)),
  );

const inDoubles = (apply: (number: number) => number): Operation =>
  strict(signature(["number"], "number", (number) => finite(apply(toDouble(number)))));

const cardinality = strict(signature(["array"], "number", (items) => items.length));

/** These take an array as a whole, even inside an aggregate. */
export const ARRAY_FUNCTIONS: Readonly<Record<string, Operation>> = {
  CARDINALITY: cardinality,
  ARRAY_LENGTH: cardinality,
};

export const FUNCTIONS: Readonly<Record<string, Operation>> = {
  ABS: strict(signature(["number"], "number", (number) => (signOf(number) < 0 ? negate(number) : number))),
  SIGN: strict(signature(["number"], "number", signOf)),
  ROUND: rounder("nearest"),
  TRUNC: rounder("toward zero"),
  FLOOR: rounder("down"),
  CEIL: rounder("up"),
  CEILING: rounder("up"),
  MOD: strict(signature(["number", "number"], "number", remainder)),
  DIV: strict(signature(["number", "number"], "number", quotient)),
  POWER: strict(signature(["number", "number"], "number", power)),
  SQRT: inDoubles(Math.sqrt),
  EXP: inDoubles(Math.exp),
  LN: inDoubles(Math.log),
  LOG10: inDoubles(Math.log10),
  ...TEXT_FUNCTIONS,
  ...TIME_FUNCTIONS,
  ...CONDITIONAL_FUNCTIONS,
  ...ARRAY_FUNCTIONS,
};

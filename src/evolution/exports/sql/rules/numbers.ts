import { asCount, isWhole, overload, strict } from "./overloads.js";
import type { Translation } from "./term.js";

const isNotZero = (_: string, divisor = ""): string => `(${divisor} <> 0)`;

/** PostgreSQL keeps 16 digits of a quotient, unless an operand has more. */
export const QUOTIENT = overload(
  ["number", "number"],
  "number",
  (a, b) => `(round(${a}, 40) / ${b})`,
  isNotZero,
);

const unary = (name: string) => overload(["number"], "number", (number) => `${name}(${number})`);
const dividing = (name: string): Translation =>
  strict(overload(["number", "number"], "number", (a, b) => `${name}(${a}, ${b})`, isNotZero));
const rounding = (name: string): Translation =>
  strict(
    unary(name),
    overload(
      ["number", "number"],
      "number",
      (number, places) => `${name}(${number}, ${asCount(places)})`,
      (_, places) => isWhole(places),
    ),
  );
const cardinality = strict(overload(["array"], "number", (array) => `jsonb_array_length(${array})::numeric`));

export const NUMBER_FUNCTIONS: Readonly<Record<string, Translation>> = {
  "%": dividing("mod"),
  MOD: dividing("mod"),
  DIV: dividing("div"),
  ABS: strict(unary("abs")),
  SIGN: strict(unary("sign")),
  FLOOR: strict(unary("floor")),
  CEIL: strict(unary("ceil")),
  CEILING: strict(unary("ceil")),
  ROUND: rounding("round"),
  TRUNC: rounding("trunc"),
  CARDINALITY: cardinality,
  ARRAY_LENGTH: cardinality,
};

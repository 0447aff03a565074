import { and, FALSE, or, TRUE } from "../logic.js";
import { compared } from "./conditions.js";
import { coerce } from "./conversions.js";
import { isGiven, ordered, type Term } from "./term.js";

/** One array that an aggregate goes through. Each lies inside the one before. */
export interface Loop {
  readonly array: string;
  readonly alias: string;
}

export interface Selection {
  readonly loops: readonly Loop[];
  readonly filter: Term | undefined;
  readonly distinct: boolean;
}

interface Fold {
  readonly input: Term;
  /** Of the column `x`. */
  readonly result: string;
  readonly type?: Term["type"];
  /** The value at which a rule stops, and so meets no later fault. */
  readonly decisive?: string;
}

const extreme =
  (name: string, forTruths: string) =>
  (given: Term): Fold => {
    const [input = given] = compared([given]);
    return {
      input: { ...input, sql: ordered(input) },
      result: `${input.type === "boolean" ? forTruths : name}(x)`,
    };
  };

const quantifier =
  (decisive: string, otherwise: string) =>
  (input: Term): Fold => ({
    input: coerce(input, "boolean"),
    result: `CASE WHEN bool_or(x IS ${decisive}) THEN ${decisive} WHEN count(x) = count(*) THEN ${otherwise} END`,
    decisive,
  });

export const FOLDS: Readonly<Record<string, (input: Term) => Fold>> = {
  SUM: (input) => ({ input: coerce(input, "number"), result: "sum(x)" }),
  AVG: (input) => ({ input: coerce(input, "number"), result: "round(sum(x), 40) / nullif(count(x), 0)" }),
  COUNT: (input) => ({ input, result: "count(x)::numeric", type: "number" }),
  MIN: extreme("min", "bool_and"),
  MAX: extreme("max", "bool_or"),
  EVERY: quantifier(FALSE, TRUE),
  ANY: quantifier(TRUE, FALSE),
};

export function aggregate(
  { input, result, type, decisive }: Fold,
  { loops, filter, distinct }: Selection,
): Term {
  const from = (form: string): string =>
    loops.map(({ array, alias }) => `jsonb_array_elements(${array})${form} AS ${alias}`).join(", ");
  // In a query of their own, since PostgreSQL gives an aggregate of outer columns to the outer query.
  const items = `SELECT ${distinct ? "DISTINCT " : ""}${input.sql} AS x FROM ${from("")}${filter ? ` WHERE ${filter.sql}` : ""}`;
  const value = `(SELECT ${result} FROM (${items}) AS items)`;

  const isTaken = filter ? `(${filter.sql} IS TRUE)` : TRUE;
  const fault = or(filter?.fault ?? FALSE, and(isTaken, input.fault));
  const stops = or(fault, decisive ? and(isTaken, `(${input.sql} IS ${decisive})`) : FALSE);
  const order = loops.map(({ alias }) => `${alias}.ordinality`).join(", ");
  return {
    type: type ?? input.type,
    time: type ? undefined : input.time,
    sql: decisive ? `CASE WHEN ${isGiven(loops[0]?.array ?? "NULL")} THEN ${value} END` : value,
    fault:
      fault === FALSE
        ? FALSE
        : `(SELECT ${fault} FROM ${from(" WITH ORDINALITY")} WHERE ${stops} ORDER BY ${order} LIMIT 1)`,
  };
}

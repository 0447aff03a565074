import { fits, type Type } from "../../../../rules/sql/expression.js";
import { and, FALSE, not, or, when } from "../logic.js";
import { Inexpressible } from "../text.js";
import { coerce } from "./conversions.js";
import { asExpression, faultInOrder, isGiven, type Translation } from "./term.js";

type Template = (...operands: string[]) => string;

export interface Overload {
  readonly parameters: readonly Type[];
  readonly result: Type;
  readonly write: Template;
  /** What the operands must meet if there is to be an answer. */
  readonly needs: Template | undefined;
}

export function overload(
  parameters: readonly Type[],
  result: Type,
  write: Template,
  needs?: Template,
): Overload {
  return { parameters, result, write, needs };
}

/** An operation that gives null if any argument is null. The first overload that fits is used, as in a rule. */
export function strict(...overloads: Overload[]): Translation {
  return (args, name) => {
    const chosen = overloads.find(
      ({ parameters }) =>
        parameters.length === args.length &&
        args.every((arg, at) => fits(asExpression(arg), parameters[at] ?? "null")),
    );
    if (!chosen) throw new Inexpressible(`${name} with these arguments`);
    const inputs = args.map((arg, at) => coerce(arg, chosen.parameters[at] ?? "null"));
    const operands = inputs.map(({ sql }) => sql);
    const isFit = chosen.needs?.(...operands);
    const own = isFit === undefined ? FALSE : and(...operands.map(isGiven), not(isFit));
    const sql = chosen.write(...operands);
    return {
      type: chosen.result,
      sql: isFit === undefined ? sql : when(isFit, sql, "NULL"),
      fault: or(faultInOrder(inputs, isGiven), own),
      isConstant: inputs.every(({ isConstant }) => isConstant),
    };
  };
}

export const isWhole = (number: string): string =>
  /^\d+::numeric$/.test(number) ? "TRUE" : `(${number} % 1 = 0)`;

/** A whole number as a position or count. No text is so long that the cut matters. */
export const asCount = (number: string): string =>
  /^\d{1,8}::numeric$/.test(number)
    ? number.replace("::numeric", "")
    : `greatest(least(${number}, 1e9), -1e9)::int`;

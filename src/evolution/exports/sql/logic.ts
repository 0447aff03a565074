// Conditions as text, each safe to use as an operand. Constants are folded, so that the query stays readable.

export const TRUE = "TRUE";
export const FALSE = "FALSE";
/** Stands for what cannot be expressed. Only FALSE counts a row, so this never counts a valid one, even under NOT. */
export const UNKNOWN = "NULL::boolean";

export const truth = (holds: boolean): string => (holds ? TRUE : FALSE);

function joined(conditions: readonly string[], word: string, idle: string, decisive: string): string {
  const left = [...new Set(conditions)].filter((condition) => condition !== idle);
  if (left.includes(decisive)) return decisive;
  return left.length > 1 ? `(${left.join(` ${word} `)})` : (left[0] ?? idle);
}

export const and = (...conditions: string[]): string => joined(conditions, "AND", TRUE, FALSE);
export const or = (...conditions: string[]): string => joined(conditions, "OR", FALSE, TRUE);

export function not(condition: string): string {
  if (condition === TRUE || condition === FALSE) return truth(condition === FALSE);
  return condition === UNKNOWN ? UNKNOWN : `(NOT ${condition})`;
}

/** Unlike AND and OR, this evaluates only the branch that is taken, so it can guard a cast. */
export function when(test: string, then: string, otherwise = TRUE): string {
  if (test === TRUE || then === otherwise) return then;
  return test === FALSE ? otherwise : `CASE WHEN ${test} THEN ${then} ELSE ${otherwise} END`;
}

/** `check` holds for every row of `from`. */
export const forAll = (from: string, check: string): string =>
  check === TRUE ? TRUE : `(TRUE = ALL (SELECT ${check} FROM ${from}))`;

// Whose fault an error is. PostgreSQL's own words quote values, so for a fault of the data only its names are used.

import { type ErrorCode, messageOf, WeirError } from "../../../errors/weir-error.js";
import { quote } from "../../../value/text.js";
import { isTlsFailure } from "../../tls.js";
import type { Refusal } from "../database.js";

const OWN_CLASSES = "0[0-389ABFLPZ]|10|2[0-8BDF]|3[489BDF]|4[024]|5[34578]|72|F0|HV|P0|XX";

/**
 * The states that are a row's own fault, as a pattern for both JavaScript and PostgreSQL: its data (but a sequence
 * that has run out), a constraint, a view's check, a size limit, a trigger's look-up that finds nothing, and what
 * a trigger raises by default or as a class of its own.
 */
export const ROW_FAULT = `^(22(?!00H)|23|44|54000|P000[124]|(?!${OWN_CLASSES}))`;
const IS_ROW_FAULT = new RegExp(ROW_FAULT);
/** Types such as tsvector, ltree and PostGIS's have these for bad text. They are a row's if its value alone gives them. */
export const MAYBE_BAD_TEXT = ["42601", "XX000"];

const NOT_OF_TYPE = "a value is not valid for its type";
const CAUSES: Readonly<Record<string, string>> = {
  "22001": "a value is too long",
  "22003": "a number is out of range",
  "22007": "a date or time is not valid",
  "22008": "a date or time is out of range",
  "22012": "a division by zero",
  "22P02": NOT_OF_TYPE,
  "22P05": "a character cannot be stored",
  "23502": "a value is missing or null",
  "23503": "a foreign key has no match",
  "23505": "a unique key is taken",
  "23514": "a check fails",
  "23P01": "an exclusion constraint fails",
  "42601": NOT_OF_TYPE,
  "44000": "the view's check fails",
  "54000": "a value is too large to store or index",
  XX000: NOT_OF_TYPE,
};

/** By state, or else by class. Any other is a mistake in the set-up. */
const CODES: Readonly<Record<string, ErrorCode>> = {
  "08": "unavailable",
  "25006": "permission_denied",
  "25P03": "unavailable",
  "25P04": "unavailable",
  "28": "authentication_failed",
  "3D": "not_found",
  "3F": "not_found",
  "40": "unavailable",
  "42501": "permission_denied",
  "42P01": "not_found",
  "53": "unavailable",
  "55006": "unavailable",
  "55P03": "unavailable",
  "57": "unavailable",
  "58": "unavailable",
  "72": "unavailable",
};

export interface Fault {
  readonly code: string;
  readonly column?: string | null | undefined;
  readonly constraint?: string | null | undefined;
}

/** The SQLSTATE, if it was the server that failed. */
export function stateOf(error: unknown): string | undefined {
  return error instanceof Error && "severity" in error ? String(Reflect.get(error, "code")) : undefined;
}

export function isRowFault(error: unknown): boolean {
  const state = stateOf(error);
  return state !== undefined && IS_ROW_FAULT.test(state);
}

export function refusalOf({ code, column, constraint }: Fault): Refusal {
  const isKnown = /^(22|23|44|54)/.test(code);
  const lacksPartition = code === "23514" && !constraint;
  const what =
    (lacksPartition ? "no partition takes the row" : CAUSES[code]) ??
    (isKnown ? "a value is refused" : "a trigger or function raised an exception");
  const where = [column && `column ${quote(column)}`, constraint && `constraint ${quote(constraint)}`];
  return {
    cause: `${what} (${[...where.filter(Boolean), `SQLSTATE ${code}`].join(", ")})`,
    lacksParent: code === "23503",
  };
}

/** Undefined where the error says nothing of the kind. */
export function errorCodeOf(error: unknown): ErrorCode | undefined {
  const state = stateOf(error);
  if (state !== undefined) return CODES[state] ?? CODES[state.slice(0, 2)];
  return messageOf(error).startsWith("SASL:") ? "authentication_failed" : undefined;
}

/** For an error that no row is blamed for. It has no `cause`, whose details would quote one. */
export function failureOf(error: unknown, address: string): WeirError {
  if (error instanceof WeirError) return error;
  const state = stateOf(error);
  if (state === undefined) {
    const message = messageOf(error);
    const isTls = isTlsFailure(message) || message.includes("does not support SSL");
    return new WeirError(
      errorCodeOf(error) ?? (isTls ? "authentication_failed" : "unavailable"),
      `${address}: ${message}`,
    );
  }
  const mayQuote =
    (isRowFault(error) && state !== "54000") || Reflect.get(error as Error, "routine") === "exec_stmt_raise";
  const message = mayQuote ? refusalOf(error as Fault).cause : `${messageOf(error)} (SQLSTATE ${state})`;
  return new WeirError(errorCodeOf(error) ?? "invalid_config", `${address}: ${message}`);
}

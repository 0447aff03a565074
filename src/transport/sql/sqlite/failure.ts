// Whose fault an error is. SQLite's own words name columns and constraints, but a trigger's or a JSON function's
// may quote a value.

import { messageOf, WeirError } from "../../../errors/weir-error.js";
import type { Refusal } from "../database.js";
import { codeOf, isDenial } from "./driver.js";

const OUTAGE = /^(SQLITE_(BUSY|LOCKED|FULL|IOERR|NOMEM|PROTOCOL|INTERRUPT)|ENOSPC)/;
const BAD_VALUE = /^(malformed JSON|integer overflow|bad JSON path|JSON cannot hold BLOB values)/;

/** Undefined if the error is not the row's fault. */
export function refusalOf(error: unknown): Refusal | undefined {
  const [code, message] = [codeOf(error), messageOf(error)];
  if (code === "SQLITE_CONSTRAINT_TRIGGER") return { cause: "a trigger raised an exception" };
  if (/^SQLITE_(CONSTRAINT|MISMATCH|TOOBIG)/.test(code))
    return { cause: message, lacksParent: code === "SQLITE_CONSTRAINT_FOREIGNKEY" };
  const badValue = code === "SQLITE_ERROR" ? BAD_VALUE.exec(message) : null;
  return badValue ? { cause: badValue[0] } : undefined;
}

export function failureOf(error: unknown, address: string, path: string): WeirError {
  if (error instanceof WeirError) return error;
  const message = refusalOf(error)?.cause ?? messageOf(error);
  const said = `${address} in ${path}: ${message}`;
  if (isDenial(error)) return new WeirError("permission_denied", said);
  if (OUTAGE.test(codeOf(error))) return new WeirError("unavailable", said);
  return new WeirError(message.startsWith("no such table") ? "not_found" : "invalid_config", said);
}

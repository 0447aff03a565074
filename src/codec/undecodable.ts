import { ROOT_PATH } from "../value/path.js";
import type { Finding } from "../value/violation.js";

/** Bytes that gave no value. It is returned, not thrown, and never quotes the bytes. */
export class Undecodable {
  readonly reason: "malformed" | "limit";
  readonly finding: Finding;

  constructor(reason: "malformed" | "limit", expected: string, actual: string, message: string) {
    this.reason = reason;
    this.finding = {
      path: ROOT_PATH,
      expected,
      actual,
      code: reason,
      severity: "error",
      message,
      label: ROOT_PATH,
    };
  }
}

export function malformed(format: string, cause: string): Undecodable {
  return new Undecodable("malformed", format, cause, `the message is not ${format}: ${cause}`);
}

export function overLimit(expected: string, actual: string): Undecodable {
  return new Undecodable("limit", expected, actual, `the message must have ${expected}, but has ${actual}`);
}

// The violations that a route finds by itself, without a contract.

import { MISSING } from "../value/describe.js";
import { ROOT_PATH } from "../value/path.js";
import type { Finding } from "../value/violation.js";
import type { ContractRange } from "./policy.js";

/** Their `actual` and `message` hold types, sizes and names, and never a field's value. */
export const QUOTES_NO_VALUE: ReadonlySet<string> = new Set(
  `type required unexpected_key missing_column deprecated malformed duplicate_key limit too_many_errors
   unknown_type unknown_version retired_version tombstone rejected_by_sink skipped
   transform_rename transform_add transform_default transform_filter transform_select transform_drop
   transform_function`.split(/\s+/),
);

function finding(code: string, expected: string, actual: string, message: string): Finding {
  return { path: ROOT_PATH, expected, actual, code, severity: "error", message, label: ROOT_PATH };
}

export const TOMBSTONE_REFUSED = finding(
  "tombstone",
  "a value",
  "TOMBSTONE",
  "the message has no value, and this route does not forward such a tombstone",
);

export const OLD_ROW_FILTERED = finding(
  "transform_function",
  "a record",
  "null",
  "a function returned null for the row of a delete, which is never filtered out",
);

export function cannotRewrite(what: string): Finding {
  const message = `the message needs a coercion or a default, and Weir does not rewrite ${what}`;
  return finding("coercion", "UNCHANGED", "CHANGED", message);
}

export function retiredContract({ name, range }: ContractRange): Finding {
  return finding(
    "retired_version",
    `${name}@${range}`,
    MISSING,
    `every version of ${name}@${range} is retired`,
  );
}

export function tooLargeAfterSteps(bytes: number, most: number): Finding {
  const message = `the record has ${bytes} bytes after the transforms, and may have at most ${most}`;
  return finding("limit", `at most ${most} bytes`, `${bytes} bytes`, message);
}

export function rejectedBySink(address: string, cause: string): Finding {
  return finding("rejected_by_sink", "ACCEPTED", cause, `${address} refused the message: ${cause}`);
}

export function skippedByOperator(cause: string): Finding {
  return finding(
    "skipped",
    "DELIVERED",
    "SKIPPED",
    `an operator skipped the message, which was held by: ${cause}`,
  );
}

// The violations that a route finds by itself, without a contract.

import { ROOT_PATH } from "../value/path.js";
import type { Finding } from "../value/violation.js";

function finding(code: string, expected: string, actual: string, message: string): Finding {
  return { path: ROOT_PATH, expected, actual, code, severity: "error", message, label: ROOT_PATH };
}

export const TOMBSTONE_REFUSED = finding(
  "tombstone",
  "a value",
  "TOMBSTONE",
  "the message has no value, and this route does not forward such a tombstone",
);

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

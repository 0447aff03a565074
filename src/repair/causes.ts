import type { ContractRef } from "../value/outcome.js";
import { truncate } from "../value/text.js";
import type { StoredViolation } from "./letter.js";
import type { Marks } from "./marks.js";

const MAX_NAME_LENGTH = 200;

export type Cause = Readonly<Record<"contract" | "version" | "path" | "code" | "rule", string | null>>;

/** Why a message was rejected, in words that it shares with others: at least one cause, and no warning. */
export function causesOf(
  contract: ContractRef,
  violations: readonly StoredViolation[],
  marks: Marks,
): Cause[] {
  const { name, version } = contract;
  const errors = violations.filter(({ severity }) => severity === "error");
  const telling = errors.filter(({ code }) => code !== "too_many_errors");
  if (errors.length === 0) return [{ contract: name, version, path: null, code: null, rule: null }];
  return (telling.length > 0 ? telling : errors).map(({ path, code, rule }) => {
    const place = marks.placeOf(path);
    return {
      contract: name,
      version,
      path: code === "unexpected_key" ? place.generalParent : place.general,
      code: truncate(code, MAX_NAME_LENGTH),
      rule: rule === undefined ? null : truncate(rule, MAX_NAME_LENGTH),
    };
  });
}

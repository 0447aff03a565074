import { tooManyErrors } from "../enforcer/report/findings.js";
import type { Rule } from "../rules/index.js";
import type { MessageContext } from "../value/message-context.js";
import type { Finding } from "../value/violation.js";
import type { CompiledContract, Verdict } from "./compiled-contract.js";
import { type DeprecatedField, findUse } from "./deprecated-fields.js";
import type { StateCheck } from "./lifecycle.js";

const [PASSED, FAILED, UNDECIDED] = [0, 1, 2];

/** The order of a verdict: the schema with its coercions, then the lifecycle state, then the rules. */
export function judgeWith(
  check: (value: unknown) => Verdict,
  states: StateCheck | undefined,
  rules: readonly Rule[],
  deprecated: readonly DeprecatedField[],
  maxErrors: number,
): CompiledContract["judge"] {
  return (given: unknown, context?: MessageContext, state?: string, ruleResults?: Uint8Array) => {
    const verdict = check(given);
    const { value } = verdict;
    if (verdict.findings.length > 0 && verdict.findings.some(isLimit)) return verdict;
    const earlier = states ? states(value, verdict.findings, state) : verdict.findings;
    let findings = earlier;
    for (let index = 0; index < rules.length; index++) {
      const rule = rules[index] as Rule;
      const finding = rule.check(value, context, earlier);
      if (ruleResults) ruleResults[index] = finding ? FAILED : rule.decided ? PASSED : UNDECIDED;
      // A spread would leave room for 16 more, in a list that lives as long as its batch.
      if (finding) findings = findings.concat(finding);
    }
    // As it was sent: a default that Weir filled in is no use by the producer.
    for (const field of deprecated) {
      const finding = findUse(field, given);
      if (finding) findings = [...findings, finding];
    }
    if (findings.length > maxErrors) findings = capped(findings, maxErrors);
    return findings === verdict.findings ? verdict : { value, findings };
  };
}

const isLimit = ({ code }: Finding): boolean => code === "limit";

/** Warnings are not cut: there is one for each rule or field at most, and saying "too many" would be an error. */
function capped(findings: readonly Finding[], maxErrors: number): readonly Finding[] {
  const errors = findings.filter(({ severity }) => severity === "error");
  if (errors.length <= maxErrors) return findings;
  const warnings = findings.filter(({ severity }) => severity === "warning");
  return [...errors.slice(0, maxErrors), tooManyErrors(maxErrors), ...warnings];
}

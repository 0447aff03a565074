import type { Rule } from "../rules/index.js";
import type { Limits } from "../value/limits.js";
import type { MessageContext } from "../value/message-context.js";
import type { Finding } from "../value/violation.js";
import type { CompiledContract, Verdict } from "./compiled-contract.js";
import type { StateCheck } from "./lifecycle.js";

const NO_CONTEXT: MessageContext = Object.freeze({ key: null, headers: Object.freeze([]) });

/** The order of a verdict: the schema with its coercions, then the lifecycle state, then the rules. */
export function judgeWith(
  check: (value: unknown) => Verdict,
  states: StateCheck | undefined,
  rules: readonly Rule[],
  { maxErrors }: Limits,
): CompiledContract["judge"] {
  if (!states && rules.length === 0) return (value) => check(value);
  return (given, context = NO_CONTEXT, state) => {
    const verdict = check(given);
    const { value } = verdict;
    if (verdict.findings.length > 0 && verdict.findings.some(isLimit)) return verdict;
    const earlier = states ? states(value, verdict.findings, state) : verdict.findings;
    let findings = earlier;
    for (const rule of rules) {
      const finding = rule.check(value, context, earlier);
      if (finding) findings = [...findings, finding];
    }
    return findings === verdict.findings ? verdict : { value, findings };
  };
}

const isLimit = ({ code }: Finding): boolean => code === "limit";

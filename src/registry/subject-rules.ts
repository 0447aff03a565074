import type { RegisteredRule, RegisteredSchema } from "./registered-schema.js";

/** A string, which may hold a semicolon, or the semicolon that ends a guard. */
const STRING_OR_SEMICOLON = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|;/gs;

/** A subject's CEL conditions as a contract's rules, and a sentence for each rule that is something else. */
export function subjectRules(
  { ruleSet }: RegisteredSchema,
  ignored: readonly string[],
): { rules: object[]; refusals: string[] } {
  const { domainRules = [], migrationRules = [], encodingRules = [] } = ruleSet ?? {};
  const inForce = [...domainRules, ...migrationRules, ...encodingRules].filter(
    ({ name, disabled }) => !disabled && !ignored.includes(name),
  );
  const isCondition = (rule: RegisteredRule): boolean =>
    domainRules.includes(rule) && rule.kind === "CONDITION" && rule.type === "CEL";
  return {
    rules: inForce.filter(isCondition).map(({ name, expr, doc, onFailure }) => ({
      name,
      cel: withoutGuard(expr ?? ""),
      // A rule for both writing and reading may name an action for each. Weir stands where it is written.
      severity: onFailure?.split(",")[0]?.trim() === "NONE" ? "warning" : "error",
      ...(doc && { description: doc }),
    })),
    refusals: inForce
      .filter((rule) => !isCondition(rule))
      .map(
        ({ name, kind, type }) =>
          `rule ${name} is a ${kind ?? "TRANSFORM"} of type ${type}, and Weir enforces only a CONDITION of type CEL. ` +
          "To go on without it, list it in schema_registry.ignore_rules.",
      ),
  };
}

/** In `GUARD ; CONDITION`, a message that fails the guard passes. */
function withoutGuard(expression: string): string {
  const at = [...expression.matchAll(STRING_OR_SEMICOLON)].find(([text]) => text === ";")?.index;
  if (at === undefined) return expression;
  const [guard, condition] = [expression.slice(0, at).trim(), expression.slice(at + 1).trim()];
  return guard === "" ? condition : `!(${guard}) || (${condition})`;
}

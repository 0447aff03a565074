export { compileRule, type Rule, type RuleDefinition, type RuleOptions } from "./rule.js";
export { RuleError } from "./rule-error.js";

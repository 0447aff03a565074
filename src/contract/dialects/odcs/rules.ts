import { compileSchema, SchemaError } from "../../../enforcer/index.js";
import { compileRule, RuleError } from "../../../rules/index.js";
import type { Shape } from "../../../value/shape.js";
import type { Draft, DraftRule, Json } from "./draft.js";

/** The draft's rules, each with a name of its own. One that Weir's SQL cannot run becomes a warning. */
export function settleRules(draft: Draft, schema: Json): Json[] {
  const shape = draft.rules.every(({ isNative }) => isNative) ? undefined : shapeOf(schema);
  const runnable = draft.rules.filter((rule) => rule.isNative || !shape || compiles(rule, shape, draft));
  const taken = new Set(runnable.flatMap(({ isNative, rule }) => (isNative ? rule.name : [])));
  return runnable.map(({ rule, path, isNative }, index) => {
    draft.trace(["rules", index], path);
    if (isNative) return rule;
    let name = rule.name;
    for (let count = 2; taken.has(name); count++) name = `${rule.name}_${count}`;
    taken.add(name);
    return { ...rule, name };
  });
}

/** Undefined for a faulty schema, which is reported when the contract is compiled. */
function shapeOf(schema: Json): Shape | undefined {
  try {
    return compileSchema(schema).shape;
  } catch (error) {
    if (error instanceof SchemaError) return undefined;
    throw error;
  }
}

function compiles({ rule, path, subject }: DraftRule, shape: Shape, draft: Draft): boolean {
  try {
    compileRule({ name: rule.name, sql: rule.sql, severity: "error" }, shape, { now: Date.now });
    return true;
  } catch (error) {
    if (!(error instanceof RuleError)) throw error;
    draft.notEnforced(path, subject, error.message);
    return false;
  }
}

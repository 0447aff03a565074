import type { MessageContext } from "../value/message-context.js";
import type { Shape } from "../value/shape.js";
import { truncate } from "../value/text.js";
import type { Finding, Severity } from "../value/violation.js";
import { failedFieldTest } from "./already-failed.js";
import { compileCel } from "./cel/index.js";
import { witnessOf } from "./evidence.js";
import { Frame } from "./frame.js";
import { MAX_EXPRESSION_LENGTH } from "./limits.js";
import { Fault, RuleError } from "./rule-error.js";
import { compileSql } from "./sql/index.js";

const MAX_SUMMARY_LENGTH = 200;

export interface RuleDefinition {
  readonly name: string;
  readonly sql?: string | undefined;
  readonly cel?: string | undefined;
  readonly severity: Severity;
  readonly description?: string | undefined;
  /** Replaces the violation's message. */
  readonly message?: string | undefined;
}

export interface RuleOptions {
  /** Milliseconds since 1970, as `Date.now` gives them. */
  readonly now: () => number;
}

export interface Rule {
  readonly name: string;
  readonly severity: Severity;
  /** False if the last check came to no answer: SQL's unknown, or a field that it reads had already failed. */
  readonly decided: boolean;
  /** Never throws. `earlier` is what the schema found in the same message. */
  check(
    value: unknown,
    context: MessageContext | undefined,
    earlier: readonly Finding[],
  ): Finding | undefined;
}

/** Throws a RuleError for a rule that does not parse, or does not fit the schema. */
export function compileRule(definition: RuleDefinition, shape: Shape, { now }: RuleOptions): Rule {
  const { name, severity } = definition;
  const source = sourceOf(definition);
  const frame = new Frame(now);
  const predicate = (definition.sql === undefined ? compileCel : compileSql)(source, shape, frame);
  const readsFailedField = failedFieldTest(predicate.places);
  // A key or header often repeats a personal field, and has no mark of its own.
  const witness = witnessOf(predicate, shape.holdsPii);
  const expected = source.trim();
  const summary = (definition.description ?? source).trim().replace(/\s+/g, " ");
  const broken = definition.message ?? `rule ${name} is broken: ${truncate(summary, MAX_SUMMARY_LENGTH)}`;

  /** Undefined when the rule holds, and null when that is unknown. */
  function complaint(): string | null | undefined {
    try {
      const passes = predicate.passes();
      return passes === null ? null : passes ? undefined : broken;
    } catch (error) {
      // Another error's text might quote a value.
      const kind = error instanceof Error ? error.name : "error";
      return `rule ${name} could not be evaluated: ${error instanceof Fault ? error.reason : `unexpected ${kind}`}`;
    }
  }

  const rule = {
    name,
    severity,
    decided: false,
    check(
      value: unknown,
      context: MessageContext | undefined,
      earlier: readonly Finding[],
    ): Finding | undefined {
      frame.message = value;
      frame.context = context;
      try {
        const message = complaint();
        const faulted = typeof message === "string" && message !== broken;
        // Unknown is no violation, as in a CHECK constraint.
        rule.decided = message !== null && !(earlier.length > 0 && readsFailedField(earlier, faulted));
        if (typeof message !== "string" || !rule.decided) return undefined;
        const { path, label, actual } = witness(value);
        return { path, expected, actual, code: "rule", severity, message, rule: name, label };
      } finally {
        frame.clear();
      }
    },
  };
  return rule;
}

export function sourceOf({ sql, cel }: Pick<RuleDefinition, "sql" | "cel">): string {
  const source = sql ?? cel;
  if (source === undefined) throw new RuleError("a rule needs an expression, under sql or cel");
  if (sql !== undefined && cel !== undefined) throw new RuleError("a rule takes sql or cel, not both");
  if (source.trim() === "") throw new RuleError("the expression is empty", 0);
  if (source.length > MAX_EXPRESSION_LENGTH) {
    throw new RuleError(
      `the expression is longer than ${MAX_EXPRESSION_LENGTH.toLocaleString("en")} characters`,
      0,
    );
  }
  return source;
}

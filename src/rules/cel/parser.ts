import { createRequire } from "node:module";
import type * as CelJs from "@marcbachmann/cel-js";
import { MAX_EXPRESSION_LENGTH, MAX_NESTING, TOO_DEEP } from "../limits.js";
import { RuleError } from "../rule-error.js";

export type Node = CelJs.ASTNode;

/**
 * Only cel-js's parser is used. Its evaluator needs a copy of each message with bigints for integers,
 * backtracks in `matches`, and quotes values in its errors.
 */
export function parse(source: string): Node {
  // Not an import, so that contracts without CEL never load it.
  const cel: typeof CelJs = createRequire(import.meta.url)("@marcbachmann/cel-js");
  const limits = {
    maxDepth: MAX_NESTING,
    maxListElements: MAX_EXPRESSION_LENGTH,
    maxMapEntries: MAX_EXPRESSION_LENGTH,
  };
  try {
    return new cel.Environment({ enableOptionalTypes: true, limits }).parse(source).ast;
  } catch (error) {
    if (error instanceof RangeError) throw new RuleError(TOO_DEEP, 0);
    if (!(error instanceof cel.ParseError)) throw error;
    const offset = Math.min(error.range?.start ?? 0, source.length);
    if (error.summary.startsWith("Exceeded maxDepth")) throw new RuleError(TOO_DEEP, offset);
    const summary = error.summary
      .replace(/^\w/, (first) => first.toLowerCase())
      .replace(/\bEOF\b/, "the end of the rule");
    throw new RuleError(summary + adviceOn(source.slice(offset)), offset);
  }
}

function adviceOn(rest: string): string {
  return /^(?:=(?!=)|(?:and|or|is|like|between)\b)/i.test(rest)
    ? ". CEL has ==, && and ||; SQL goes under sql"
    : "";
}

import { z } from "zod";
import type { SchemaCheck } from "../../contract/compile-contract.js";
import type { ContractDefinition } from "../../contract/definition.js";
import { Faults } from "../../enforcer/report/faults.js";
import { toFindings } from "../../enforcer/report/findings.js";
import type { SchemaShape } from "../../enforcer/schema/shapes.js";
import { WeirError } from "../../errors/weir-error.js";
import type { Limits } from "../../value/limits.js";
import { type Finding, NO_FINDINGS } from "../../value/violation.js";
import { addIssue, ownWording, REFINEMENT } from "./faults.js";
import type { ZodSchema } from "./schema.js";

/** zod gives the verdict, with its refinements and transforms. Its outline adds what `strict` finds. */
export function checkWithZod(schema: ZodSchema, { maxErrors }: Limits) {
  return (outline: SchemaCheck, { options }: ContractDefinition): SchemaCheck => {
    function explain(issues: readonly z.core.$ZodIssue[], value: unknown): Finding[] {
      const faults = new Faults(maxErrors);
      for (const issue of issues) addIssue(faults, issue, value, outline.shape);
      const findings = toFindings(faults, outline.shape as SchemaShape);
      return findings.map((finding) =>
        finding.code === "rule" ? { ...finding, rule: REFINEMENT } : finding,
      );
    }

    function check(value: unknown): ReturnType<SchemaCheck["check"]> {
      const result = parse(schema, value);
      const found = result.success ? [] : explain(result.error.issues, value);
      const isNewKey = ({ code, path }: Finding): boolean =>
        code === "unexpected_key" && !found.some((other) => other.path === path);
      const findings = options.strict ? [...found, ...outline.check(value).findings.filter(isNewKey)] : found;
      return findings.length === 0 ? { value: result.data, findings: NO_FINDINGS } : { value, findings };
    }

    return { shape: outline.shape, check };
  };
}

function parse(schema: ZodSchema, value: unknown): z.ZodSafeParseResult<unknown> {
  try {
    return z.safeParse(schema, value, { error: ownWording });
  } catch (error) {
    if (!(error instanceof Error) || !/promise|async/i.test(error.message)) throw error;
    const message = "a contract is checked synchronously, so its zod schema cannot have an async refinement.";
    throw new WeirError("invalid_input", message, { cause: error });
  }
}

import { DEFAULT_LIMITS } from "../value/limits.js";
import type { Shape } from "../value/shape.js";
import { type Finding, NO_FINDINGS } from "../value/violation.js";
import { isTooDeep } from "./emit/depth.js";
import { Program } from "./emit/program.js";
import type { Meanings } from "./meaning.js";
import type { SchemaOptions } from "./options.js";
import { Faults } from "./report/faults.js";
import { toFindings, tooDeep } from "./report/findings.js";
import { Locator } from "./report/locator.js";
import { link } from "./schema/link.js";
import { checkAgainstMetaSchema } from "./schema/meta-check.js";
import type { SchemaNode } from "./schema/node.js";
import { Shapes } from "./schema/shapes.js";
import type { SchemaProblem } from "./schema-error.js";
import { rewriterOf } from "./walk/rewrite.js";
import { UnknownKeys } from "./walk/unknown-keys.js";

export interface Checked {
  /** The value that was given, or a copy if a coercion or a default changed it. */
  readonly value: unknown;
  readonly findings: readonly Finding[];
}

export interface CompiledSchema {
  check(value: unknown): Checked;
  readonly shape: Shape;
  readonly warnings: SchemaProblem[];
  readonly root: SchemaNode;
  /** Of the concepts that it binds, if any. */
  readonly meanings: Meanings | undefined;
}

/** Throws a `SchemaError` that lists all that is wrong with the schema. */
export function compileSchema(schema: unknown, options: SchemaOptions = {}): CompiledSchema {
  const maxDepth = options.limits?.maxDepth ?? DEFAULT_LIMITS.maxDepth;
  const maxErrors = options.limits?.maxErrors ?? DEFAULT_LIMITS.maxErrors;
  const { root, warnings, meanings } = link(schema, options, checkAgainstMetaSchema);
  const program = new Program(root, { maxDepth, maxErrors });
  const shape = new Shapes().of(root);
  const locator = new Locator(shape);
  const rewriter = rewriterOf(root, maxDepth);
  const unknownKeys = options.strict ? new UnknownKeys(root, program) : undefined;

  function judge(given: unknown): Checked {
    const faults = rewriter && new Faults(maxErrors);
    const value = rewriter && faults ? rewriter.rewrite(given, faults) : given;
    const accepted = program.accepts(value);
    if (accepted && !faults?.size && !unknownKeys?.existIn(value)) {
      return { value, findings: NO_FINDINGS };
    }
    const all = faults ?? new Faults(maxErrors);
    if (!accepted) all.includeElsewhere(program.explainRefused(root, value, 0));
    unknownKeys?.report(value, all);
    return { value, findings: toFindings(all, shape, locator) };
  }

  function check(value: unknown): Checked {
    try {
      return judge(value);
    } catch (error) {
      if (isTooDeep(error)) return { value, findings: [tooDeep(maxDepth)] };
      throw error;
    } finally {
      program.forget();
    }
  }

  return { check, shape, warnings, root, meanings };
}

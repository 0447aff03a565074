import type { z } from "zod";
import { checkShape } from "../document/check-shape.js";
import type { Document } from "../document/document.js";
import { valueAt } from "../document/value-at.js";
import { distinctProblems, LoadError, type Problem } from "../errors/load-error.js";
import { setOwn } from "../value/json-value.js";
import type { PathSegment } from "../value/path.js";

export type Path = readonly PathSegment[];

/** Checks the parts of one configuration, and gathers their problems so that all are reported at once. */
export class Checker {
  readonly #document: Document;
  readonly #problems: Problem[] = [];

  constructor(document: Document) {
    this.#document = document;
  }

  /** Undefined if `value`, which stands at `at`, has problems. */
  check<T>(schema: z.ZodType<T>, value: unknown, at: Path): T | undefined {
    this.#retype(schema.safeParse(value).error?.issues ?? [], value, at, []);
    const result = checkShape(schema, value, this.#document, at);
    if (result.ok) return result.value;
    this.#problems.push(...result.problems);
    return undefined;
  }

  report(at: Path, message: string): undefined {
    this.#problems.push(this.#document.problemAt(at, message));
    return undefined;
  }

  add(problems: readonly Problem[]): undefined {
    this.#problems.push(...problems);
    return undefined;
  }

  refuseIfAny(): void {
    if (this.#problems.length > 0) throw new LoadError("invalid_config", distinctProblems(this.#problems));
  }

  /** A variable is always text, and YAML takes `password: 0123` for a number. The schema knows what was meant. */
  #retype(issues: readonly z.core.$ZodIssue[], root: unknown, at: Path, base: Path): void {
    for (const issue of issues) {
      const path = [...base, ...(issue.path as PathSegment[])];
      if (issue.code === "invalid_union") {
        for (const branch of issue.errors) this.#retype(branch, root, at, path);
      }
      if (issue.code !== "invalid_type" || path.length === 0) continue;
      const meant = asType(issue.expected, valueAt(root, path), () =>
        this.#document.textAt([...at, ...path]),
      );
      const parent = valueAt(root, path.slice(0, -1)) as Record<string, unknown>;
      if (meant !== undefined) setOwn(parent, String(path.at(-1)), meant);
    }
  }
}

function asType(expected: string, value: unknown, typed: () => string | undefined): unknown {
  if (typeof value !== "string") return expected === "string" && value !== null ? typed() : undefined;
  if (expected === "number" || expected === "int")
    return /^-?\d+(\.\d+)?$/.test(value) ? Number(value) : undefined;
  return expected === "boolean" && /^(true|false)$/i.test(value) ? value.toLowerCase() === "true" : undefined;
}

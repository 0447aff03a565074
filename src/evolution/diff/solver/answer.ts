import { holds } from "../logic/holds.js";
import type { Kind, Sized, Term, TermOf } from "../logic/term.js";
import type { Terms } from "../logic/terms.js";
import type { Language } from "./language.js";

/** "none" is a proof. A value is only a candidate, since an opaque term may not hold of it. */
export type Answer = { readonly value: unknown } | "none" | "unknown";

export interface Solving {
  readonly terms: Terms;
  /** The texts in the contracts' examples, for a pattern or a format that nothing else satisfies. */
  readonly examples: readonly string[];
  solve(term: Term): Answer;
  languageOf(pattern: string): Language;
  /** False once the comparison has used up its steps. */
  spend(steps: number): boolean;
}

/** Finds a value of one kind for which all the facts hold. */
export type Theory = (facts: Facts, solving: Solving) => Answer;

/** Statements without any choice left in them, and negations of such. */
export class Facts {
  readonly kind: Kind;
  readonly all: readonly Term[];

  constructor(kind: Kind, all: readonly Term[]) {
    this.kind = kind;
    this.all = all;
  }

  affirmed<Op extends Term["op"]>(op: Op): TermOf<Op>[] {
    return this.all.filter((term): term is TermOf<Op> => term.op === op);
  }

  denied<Op extends Term["op"]>(op: Op): TermOf<Op>[] {
    return this.all.flatMap((term) =>
      term.op === "not" && term.inner.op === op ? [term.inner as TermOf<Op>] : [],
    );
  }

  sizes(on: Sized): { least: number; most: number } {
    const limits = (terms: TermOf<"size">[]) =>
      terms.filter((term) => term.on === on).map(({ least }) => least);
    return {
      least: Math.max(0, ...limits(this.affirmed("size"))),
      most: Math.min(...limits(this.denied("size"))) - 1,
    };
  }

  get hints(): unknown[] {
    return [...this.affirmed("opaque"), ...this.denied("opaque")].flatMap(({ hints = [] }) => hints);
  }

  allow(value: unknown): boolean {
    return this.all.every((term) => holds(term, value) !== false);
  }

  /** The first candidate that the facts allow. */
  pick(candidates: Iterable<unknown>): { value: unknown } | undefined {
    for (const value of candidates) if (this.allow(value)) return { value };
    return undefined;
  }
}

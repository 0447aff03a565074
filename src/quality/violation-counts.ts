import type { Finding } from "../value/violation.js";

/** What violations are counted by. Every word in it is the contract's. */
export type ViolationKind = Pick<Finding, "code" | "label" | "rule" | "severity">;

export interface CountedKind extends ViolationKind {
  count: number;
}

/** Counts findings by their kind, without making a key for each. */
export class ViolationCounts {
  /** In the order first met. */
  readonly kinds: CountedKind[] = [];
  readonly #byLabel = new Map<string, CountedKind[]>();

  add(findings: readonly Finding[], times = 1): void {
    for (let at = 0; at < findings.length; at++) this.#kindOf(findings[at] as Finding).count += times;
  }

  #kindOf({ code, label, rule, severity }: Finding): CountedKind {
    const known = this.#byLabel.get(label) ?? [];
    for (const kind of known)
      if (kind.code === code && kind.rule === rule && kind.severity === severity) return kind;
    const kind = { code, label, severity, count: 0, ...(rule !== undefined && { rule }) };
    this.#byLabel.set(label, [...known, kind]);
    this.kinds.push(kind);
    return kind;
  }
}

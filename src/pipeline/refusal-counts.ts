import type { Finding } from "../value/violation.js";

/** A cause may name a key of the record, so there can be as many as there are records. */
const MOST_KEPT = 100;
const MOST_SHOWN = 5;

export interface RefusalCount {
  readonly cause: string;
  readonly count: number;
}

/** Why a run's sink refused records. It is for the terminal, and is not stored. */
export class RefusalCounts {
  readonly #counts = new Map<string, number>();

  add(findings: readonly Finding[]): void {
    const cause = findings.find(({ code }) => code === "rejected_by_sink")?.actual;
    if (cause === undefined) return;
    const count = this.#counts.get(cause);
    if (count !== undefined || this.#counts.size < MOST_KEPT) this.#counts.set(cause, (count ?? 0) + 1);
  }

  /** The most frequent first. */
  get top(): RefusalCount[] {
    const all = [...this.#counts].map(([cause, count]) => ({ cause, count }));
    return all.sort((a, b) => b.count - a.count).slice(0, MOST_SHOWN);
  }
}

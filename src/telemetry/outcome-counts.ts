import { ViolationCounts } from "../quality/violation-counts.js";
import {
  type ContractRef,
  type DeadLetterReason,
  type Outcome,
  type OutcomeKind,
  partsOf,
} from "../value/outcome.js";
import type { Metrics } from "./metrics.js";

export const UNKNOWN = "unknown";

interface OfVersion {
  readonly messages: Map<OutcomeKind, number>;
  readonly deadLetters: Map<DeadLetterReason, number>;
  readonly violations: ViolationCounts;
}

/** Holds a route's outcomes until a scrape. prom-client hashes labels at each increment, too slow for each message. */
export class OutcomeCounts {
  readonly #byContract = new Map<string, Map<string, OfVersion>>();

  add(outcome: Outcome, count: number): void {
    const { contract, kind, findings, deadLetter, input } = outcome;
    // A message is counted once, under the contract that it came in by.
    const { messages, deadLetters, violations } = this.#of(input?.contract.name ? input.contract : contract);
    messages.set(kind, (messages.get(kind) ?? 0) + count);
    if (deadLetter !== undefined) deadLetters.set(deadLetter, (deadLetters.get(deadLetter) ?? 0) + count);
    if (input === undefined) {
      if (findings.length > 0) violations.add(findings, count);
    } else for (const part of partsOf(outcome)) this.#of(part.contract).violations.add(part.findings, count);
  }

  flush(metrics: Metrics, route: string): void {
    for (const [contract, versions] of this.#byContract) {
      for (const [version, { messages, deadLetters, violations }] of versions) {
        for (const [outcome, count] of messages)
          metrics.messages.inc({ route, contract, version, outcome }, count);
        for (const [reason, count] of deadLetters) metrics.deadLetters.inc({ route, reason }, count);
        for (const { code, label: path, rule = "", severity, count } of violations.kinds)
          metrics.violations.inc({ route, contract, version, code, path, rule, severity }, count);
      }
    }
    this.#byContract.clear();
  }

  #of(contract: ContractRef): OfVersion {
    const name = contract.name ?? UNKNOWN;
    const version = contract.version ?? UNKNOWN;
    const known = this.#byContract.get(name)?.get(version);
    if (known) return known;
    const counts = { messages: new Map(), deadLetters: new Map(), violations: new ViolationCounts() };
    this.#byContract.set(name, (this.#byContract.get(name) ?? new Map()).set(version, counts));
    return counts;
  }
}

import { NO_EVENT, type Unwrap, unwrapperFor } from "../codec/envelopes/index.js";
import { decodeJson, duplicateKeys, encodeJson } from "../codec/json.js";
import { malformed, overLimit, Undecodable } from "../codec/undecodable.js";
import type { CompiledContract } from "../contract/compiled-contract.js";
import type { Readings } from "../quality/readings.js";
import type { SourceMessage } from "../transport/ports.js";
import type { Limits } from "../value/limits.js";
import type { ContractRef, DeadLetterReason, Outcome } from "../value/outcome.js";
import { type Finding, NO_FINDINGS } from "../value/violation.js";
import { TOMBSTONE_REFUSED } from "./findings.js";
import type { Policy } from "./policy.js";
import { NO_CONTRACT, type Selection, type Unmatched } from "./selection.js";
import type { Version } from "./versions.js";

export interface Verdict extends Outcome {
  /** The bytes to forward in place of the message's own, when a coercion or a default changed its value. */
  readonly rewritten?: Buffer;
}

const NOT_JUDGED: Verdict = { kind: "skipped", contract: NO_CONTRACT, findings: NO_FINDINGS };

/** Gives one message its verdict. It does no I/O, and bad data never makes it throw. */
export class Judge {
  readonly policy: Policy;
  readonly #selection: Selection;
  readonly #limits: Limits;
  readonly #unwrap: Unwrap | undefined;
  readonly #forwardsUnknownTypes: boolean;
  readonly #typeIsInValue: boolean;

  constructor(policy: Policy, selection: Selection, limits: Limits) {
    this.policy = policy;
    this.#selection = selection;
    this.#limits = limits;
    this.#unwrap = policy.wrapping && unwrapperFor(policy.wrapping);
    const byType = "map" in policy.contract ? policy.contract : undefined;
    this.#forwardsUnknownTypes = byType?.otherwise === "forward";
    this.#typeIsInValue = byType?.by.kind === "field";
  }

  contractsInForce(now: number): CompiledContract[] {
    return this.#selection.inForce(now);
  }

  get shadows(): CompiledContract[] {
    return [...this.#selection.shadows.values()].map(({ contract }) => contract);
  }

  leadingVersions(now: number): CompiledContract[] {
    return this.#selection.leading(now);
  }

  /** What quality needs to know of the value goes into the current row of `readings`. */
  judge(message: SourceMessage, now: number, readings?: Readings): Verdict {
    const bytes = message.value;
    if (bytes === null) return this.#tombstone(message, now);
    const value = this.#decode(message, bytes);
    if (value instanceof Undecodable) return this.#undecodable(message, value, now);

    const payload = this.#unwrap?.(value, message, this.#limits);
    if (payload === NO_EVENT) return NOT_JUDGED;

    const selected = this.#selection.select(message, value, now);
    if ("reason" in selected) {
      if (selected.reason === "unknown_type" && this.#forwardsUnknownTypes) return NOT_JUDGED;
      return this.#rejected(selected.ref, [selected.finding], selected.reason);
    }
    if (payload instanceof Undecodable)
      return this.#rejected(refOf(selected), [payload.finding], payload.reason);

    const { contract, valid, meter } = selected;
    const event = payload ? payload.value : value;
    const checked = contract.judge(event, message, undefined, meter.ruleResults);
    if (readings && !checked.findings.some(isLimit)) meter.read(checked.value, message.timestamp, readings);
    let verdict = this.#verdictOn(valid, this.#withRepeats(contract, bytes, checked.findings));
    if (checked.value !== event && verdict.kind !== "invalid" && this.policy.mode === "enforce") {
      verdict = {
        ...verdict,
        rewritten: encodeJson(payload ? payload.replacedBy(checked.value) : checked.value),
      };
    }

    const shadow = this.#selection.shadows.get(contract.name);
    if (shadow === undefined) return verdict;
    const findings = this.#withRepeats(
      shadow.contract,
      bytes,
      shadow.contract.judge(event, message).findings,
    );
    return shadow.beside(verdict, findings, verdict === valid);
  }

  #verdictOn(valid: Outcome, findings: readonly Finding[]): Verdict {
    if (findings.length === 0) return valid;
    if (!findings.some(isError)) return { ...valid, kind: "warned", findings };
    return this.#rejected(valid.contract, findings, findings.some(isLimit) ? "limit" : "violation");
  }

  #withRepeats(contract: CompiledContract, bytes: Buffer, findings: readonly Finding[]): readonly Finding[] {
    const repeats = contract.rejectsDuplicateKeys ? duplicateKeys(bytes, this.#limits) : NO_FINDINGS;
    return repeats.length === 0 ? findings : [...repeats, ...findings];
  }

  #decode({ unreadable }: SourceMessage, bytes: Buffer): unknown {
    if (unreadable === undefined) return decodeJson(bytes, this.#limits);
    return unreadable.code === "malformed"
      ? malformed("JSON", unreadable.cause)
      : overLimit(`at most ${this.#limits.maxBytes} bytes`, unreadable.cause);
  }

  #undecodable(message: SourceMessage, { reason, finding }: Undecodable, now: number): Verdict {
    const selected = this.#selection.select(message, undefined, now);
    const ofAnotherType = "reason" in selected && selected.reason === "unknown_type" && !this.#typeIsInValue;
    if (ofAnotherType && this.#forwardsUnknownTypes) return NOT_JUDGED;
    return this.#rejected(refOf(selected), [finding], reason);
  }

  #tombstone(message: SourceMessage, now: number): Verdict {
    const { tombstones } = this.policy;
    const contract = refOf(this.#selection.select(message, undefined, now));
    return tombstones === "forward" || (tombstones === "keyed" && message.key !== null)
      ? { kind: "tombstone", contract, findings: NO_FINDINGS }
      : this.#rejected(contract, [TOMBSTONE_REFUSED], "tombstone");
  }

  #rejected(contract: ContractRef, findings: readonly Finding[], reason: DeadLetterReason): Verdict {
    return this.policy.mode === "enforce"
      ? { kind: "invalid", contract, findings, deadLetter: reason }
      : { kind: "invalid", contract, findings };
  }
}

const isError = (finding: Finding): boolean => finding.severity === "error";
const isLimit = (finding: Finding): boolean => finding.code === "limit";
const refOf = (selected: Version | Unmatched): ContractRef =>
  "reason" in selected ? selected.ref : selected.valid.contract;

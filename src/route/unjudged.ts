import type { Undecodable } from "../codec/undecodable.js";
import type { SourceMessage } from "../transport/ports.js";
import type { ContractRef } from "../value/outcome.js";
import { NO_FINDINGS } from "../value/violation.js";
import type { BatchSchemas } from "./decoder.js";
import { TOMBSTONE_REFUSED } from "./findings.js";
import type { KeyCheck } from "./key-check.js";
import { byTypeOf, type ContractsByType, type Policy } from "./policy.js";
import type { Selection, Unmatched } from "./selection.js";
import { isError, NOT_JUDGED, rejected, type Verdict } from "./verdict.js";
import type { Version } from "./versions.js";

/** The verdicts on messages whose value no contract gets to see. */
export class Unjudged {
  readonly #policy: Policy;
  readonly #byType: ContractsByType | undefined;
  readonly #selection: Selection;
  readonly #keys: KeyCheck | undefined;

  constructor(policy: Policy, selection: Selection, keys: KeyCheck | undefined) {
    this.#policy = policy;
    this.#byType = byTypeOf(policy);
    this.#selection = selection;
    this.#keys = keys;
  }

  unmatched({ reason, ref, finding }: Unmatched): Verdict {
    if (reason === "unknown_type" && this.#byType?.otherwise === "forward") return NOT_JUDGED;
    return rejected(ref, [finding], reason, this.#policy);
  }

  undecodable(
    message: SourceMessage,
    { reason, finding }: Undecodable,
    now: number,
    schemaName?: string,
  ): Verdict {
    const selected = this.#selection.select(message, undefined, now, schemaName);
    const source = this.#byType?.by.kind;
    const typeIsKnown = source === "schema_name" ? schemaName !== undefined : source !== "field";
    const ofAnotherType = "reason" in selected && selected.reason === "unknown_type" && typeIsKnown;
    if (ofAnotherType && this.#byType?.otherwise === "forward") return NOT_JUDGED;
    return rejected(refOf(selected), [finding], reason, this.#policy);
  }

  tombstone(message: SourceMessage, now: number, schemas: BatchSchemas | undefined): Verdict {
    const { tombstones } = this.#policy;
    const contract = refOf(this.#selection.select(message, undefined, now));
    if (tombstones === "reject" || (tombstones === "keyed" && message.key === null))
      return rejected(contract, [TOMBSTONE_REFUSED], "tombstone", this.#policy);
    const findings = this.#keys?.addTo(NO_FINDINGS, message, now, schemas) ?? NO_FINDINGS;
    return findings.some(isError)
      ? rejected(contract, findings, "violation", this.#policy)
      : { kind: "tombstone", contract, findings };
  }
}

const refOf = (selected: Version | Unmatched): ContractRef =>
  "reason" in selected ? selected.ref : selected.valid.contract;

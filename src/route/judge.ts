import type { Payload } from "../codec/envelopes/envelope.js";
import { NO_EVENT, type Unwrap, unwrapperFor } from "../codec/envelopes/index.js";
import type { Part, SchemaId } from "../codec/framing.js";
import { decodeJson, duplicateKeys, encodeJson } from "../codec/json.js";
import { QuickJson } from "../codec/quick-json.js";
import { malformed, overLimit, Undecodable } from "../codec/undecodable.js";
import type { CompiledContract } from "../contract/compiled-contract.js";
import type { Checked } from "../enforcer/compile-schema.js";
import type { Readings } from "../quality/readings.js";
import type { WriterSchemas } from "../registry/writer-schemas.js";
import type { SourceMessage } from "../transport/ports.js";
import type { Limits } from "../value/limits.js";
import type { ContractRef, DeadLetterReason, Outcome } from "../value/outcome.js";
import { type Finding, NO_FINDINGS } from "../value/violation.js";
import { type BatchSchemas, Decoder } from "./decoder.js";
import { cannotRewrite, skippedByOperator, TOMBSTONE_REFUSED } from "./findings.js";
import { KeyCheck } from "./key-check.js";
import { NO_CONTRACT } from "./no-contract.js";
import { byTypeOf, type Policy, type TypeSource } from "./policy.js";
import type { Selection, Unmatched } from "./selection.js";
import { type Decoded, ValueReader } from "./value-reader.js";
import type { Version } from "./versions.js";
import { viewOf } from "./view.js";

export interface Verdict extends Outcome {
  /** The bytes to forward in place of the message's own, when a coercion or a default changed its value. */
  readonly rewritten?: Buffer;
  /** For the dead letter of a message that is not plain JSON: its value, redacted. */
  readonly view?: unknown;
}

/** A message as far as it is read before a contract sees it. */
interface Opened {
  readonly message: SourceMessage;
  readonly bytes: Buffer;
  /** Undefined for plain JSON. */
  readonly decoded: Decoded | undefined;
  /** Undefined without an envelope. */
  readonly payload: Payload | undefined;
  readonly event: unknown;
}

const NOT_JUDGED: Verdict = { kind: "skipped", contract: NO_CONTRACT, findings: NO_FINDINGS };

/** Gives one message its verdict. It does no I/O, and bad data never makes it throw. */
export class Judge {
  readonly policy: Policy;
  /** Set if messages may name schemas, which have to be fetched from here before they are judged. */
  readonly registry: WriterSchemas | undefined;
  readonly #selection: Selection;
  readonly #limits: Limits;
  readonly #quickJson: QuickJson;
  readonly #unwrap: Unwrap | undefined;
  readonly #decoder: Decoder;
  readonly #reader: ValueReader | undefined;
  readonly #keys: KeyCheck | undefined;
  readonly #forwardsUnknownTypes: boolean;
  readonly #typeSource: TypeSource["kind"] | undefined;

  /** Throws if the contracts cannot be read in the policy's encoding. */
  constructor(
    policy: Policy,
    selection: Selection,
    limits: Limits,
    registry?: WriterSchemas,
    now = Date.now(),
  ) {
    this.policy = policy;
    this.#selection = selection;
    this.#limits = limits;
    this.#quickJson = new QuickJson(limits);
    this.#unwrap = policy.wrapping && unwrapperFor(policy.wrapping);
    const { encoding = "json" } = policy;
    this.#decoder = new Decoder("value", encoding, registry !== undefined);
    const reader = new ValueReader(policy, selection, this.#decoder, limits, now);
    this.#reader = reader.isNeeded ? reader : undefined;
    // Framed values often have plain text for keys.
    const keyDecoder = new Decoder(
      "key",
      encoding === "registry" ? "auto" : encoding,
      registry !== undefined,
    );
    this.#keys = selection.keys && new KeyCheck(selection.keys, keyDecoder, limits);
    this.registry = this.#decoder.readsFrames ? registry : undefined;
    const byType = byTypeOf(policy);
    this.#forwardsUnknownTypes = byType?.otherwise === "forward";
    this.#typeSource = byType?.by.kind;
  }

  contractsInForce(now: number): CompiledContract[] {
    return this.#selection.inForce(now);
  }

  describesArrays(now: number): boolean {
    return (
      !this.policy.wrapping && this.contractsInForce(now).some(({ shape }) => shape.types?.includes("array"))
    );
  }

  get shadows(): CompiledContract[] {
    return [...this.#selection.shadows.values()].map(({ contract }) => contract);
  }

  leadingVersions(now: number): CompiledContract[] {
    return this.#selection.leading(now);
  }

  schemaIdOf(message: SourceMessage, part: Part): SchemaId | undefined {
    if (part === "value") return this.#decoder.schemaIdOf(message.value, message.headers);
    return this.#keys?.decoder.schemaIdOf(message.key, message.headers);
  }

  /** For a message that an operator skipped before it could be judged. */
  skipped(cause: string): Verdict {
    return this.#rejected(NO_CONTRACT, [skippedByOperator(cause)], "rejected_by_sink");
  }

  /** What quality needs to know of the value goes into the current row of `readings`. */
  judge(message: SourceMessage, now: number, readings?: Readings, schemas?: BatchSchemas): Verdict {
    const bytes = message.value;
    if (bytes === null) return this.#tombstone(message, now, schemas);
    const decoded = message.unreadable ? undefined : this.#reader?.read(message, bytes, now, schemas);
    const value = decoded ? decoded.value : this.#decodeJson(message, bytes);
    const schemaName = decoded?.layout?.name;
    if (value instanceof Undecodable) {
      return this.#undecodable(
        message,
        this.#decoder.explained(value, bytes, message.headers),
        now,
        schemaName,
      );
    }

    const payload = value === undefined ? undefined : this.#unwrap?.(value, message, this.#limits);
    if (payload === NO_EVENT) return NOT_JUDGED;

    const selected = this.#selection.select(message, value, now, schemaName);
    if ("reason" in selected) {
      if (selected.reason === "unknown_type" && this.#forwardsUnknownTypes) return NOT_JUDGED;
      return this.#rejected(selected.ref, [selected.finding], selected.reason);
    }
    if (payload instanceof Undecodable)
      return this.#rejected(refOf(selected), [payload.finding], payload.reason);

    const opened = { message, bytes, decoded, payload, event: payload ? payload.value : value };
    const verdict = this.#check(selected, opened, now, readings, schemas);
    const shadow = this.#selection.shadows.get(selected.contract.name);
    if (shadow === undefined) return verdict;
    const foreseen = this.#allFindings(shadow.contract, opened, shadow.contract.judge(opened.event, message));
    return shadow.beside(verdict, foreseen, verdict === selected.valid);
  }

  #check(
    { contract, valid, meter }: Version,
    opened: Opened,
    now: number,
    readings: Readings | undefined,
    schemas: BatchSchemas | undefined,
  ): Verdict {
    const { message, decoded, event } = opened;
    const checked = contract.judge(event, message, undefined, meter.ruleResults);
    if (readings && !checked.findings.some(isLimit)) meter.read(checked.value, message.timestamp, readings);
    let findings = this.#allFindings(contract, opened, checked);
    if (this.#keys) findings = this.#keys.addTo(findings, message, now, schemas);
    const verdict = this.#verdictOn(valid, findings);
    if (decoded && verdict.deadLetter) {
      const shapes = this.#selection.versionsOf(contract.name).map(({ shape }) => shape);
      return { ...verdict, view: viewOf(event, shapes) };
    }
    if (checked.value === event || verdict.kind === "invalid" || this.policy.mode !== "enforce")
      return verdict;
    return { ...verdict, rewritten: withEvent(opened, checked.value) };
  }

  #allFindings(contract: CompiledContract, opened: Opened, checked: Checked): readonly Finding[] {
    const findings = this.#withWhatBytesShow(contract, opened, checked);
    return opened.message.amend?.(findings) ?? findings;
  }

  #verdictOn(valid: Outcome, findings: readonly Finding[]): Verdict {
    if (findings.length === 0) return valid;
    if (!findings.some(isError)) return { ...valid, kind: "warned", findings };
    return this.#rejected(valid.contract, findings, findings.some(isLimit) ? "limit" : "violation");
  }

  /** JSON may repeat a key. Avro and Protobuf are forwarded as they are, so they must need no change. */
  #withWhatBytesShow(
    contract: CompiledContract,
    { bytes, decoded, event }: Opened,
    { value, findings }: Checked,
  ): readonly Finding[] {
    const format = decoded?.layout?.format ?? "JSON";
    if (format !== "JSON") return value === event ? findings : [...findings, cannotRewrite(format)];
    if (!contract.rejectsDuplicateKeys) return findings;
    const repeats = duplicateKeys(bytes.subarray(decoded?.start), this.#limits);
    return repeats.length === 0 ? findings : [...repeats, ...findings];
  }

  #decodeJson({ unreadable }: SourceMessage, bytes: Buffer): unknown {
    if (unreadable === undefined) return this.#quickJson.read(bytes) ?? decodeJson(bytes, this.#limits);
    return unreadable.code === "malformed"
      ? malformed(unreadable.format ?? "JSON", unreadable.cause)
      : overLimit(`at most ${this.#limits.maxBytes} bytes`, unreadable.cause);
  }

  #undecodable(
    message: SourceMessage,
    { reason, finding }: Undecodable,
    now: number,
    schemaName?: string,
  ): Verdict {
    const selected = this.#selection.select(message, undefined, now, schemaName);
    const typeIsKnown =
      this.#typeSource === "schema_name" ? schemaName !== undefined : this.#typeSource !== "field";
    const ofAnotherType = "reason" in selected && selected.reason === "unknown_type" && typeIsKnown;
    if (ofAnotherType && this.#forwardsUnknownTypes) return NOT_JUDGED;
    return this.#rejected(refOf(selected), [finding], reason);
  }

  #tombstone(message: SourceMessage, now: number, schemas: BatchSchemas | undefined): Verdict {
    const { tombstones } = this.policy;
    const contract = refOf(this.#selection.select(message, undefined, now));
    if (tombstones === "reject" || (tombstones === "keyed" && message.key === null)) {
      return this.#rejected(contract, [TOMBSTONE_REFUSED], "tombstone");
    }
    const findings = this.#keys?.addTo(NO_FINDINGS, message, now, schemas) ?? NO_FINDINGS;
    return findings.some(isError)
      ? this.#rejected(contract, findings, "violation")
      : { kind: "tombstone", contract, findings };
  }

  #rejected(contract: ContractRef, findings: readonly Finding[], reason: DeadLetterReason): Verdict {
    return this.policy.mode === "enforce"
      ? { kind: "invalid", contract, findings, deadLetter: reason }
      : { kind: "invalid", contract, findings };
  }
}

/** The message's bytes with another event, in the same envelope and behind the same frame. */
function withEvent({ bytes, decoded, payload }: Opened, event: unknown): Buffer {
  const json = encodeJson(payload ? payload.replacedBy(event) : event);
  return decoded ? Buffer.concat([bytes.subarray(0, decoded.start), json]) : json;
}

const isError = (finding: Finding): boolean => finding.severity === "error";
const isLimit = (finding: Finding): boolean => finding.code === "limit";
const refOf = (selected: Version | Unmatched): ContractRef =>
  "reason" in selected ? selected.ref : selected.valid.contract;

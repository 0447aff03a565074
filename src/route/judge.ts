import { NO_EVENT, type Unwrap, unwrapperFor } from "../codec/envelopes/index.js";
import type { Part, SchemaId } from "../codec/framing.js";
import { decodeJson } from "../codec/json.js";
import { QuickJson } from "../codec/quick-json.js";
import { malformed, overLimit, Undecodable } from "../codec/undecodable.js";
import type { CompiledContract } from "../contract/compiled-contract.js";
import type { Checked } from "../enforcer/compile-schema.js";
import type { Readings } from "../quality/readings.js";
import type { WriterSchemas } from "../registry/writer-schemas.js";
import type { SourceMessage } from "../transport/ports.js";
import type { Limits } from "../value/limits.js";
import type { Finding } from "../value/violation.js";
import { type BatchSchemas, Decoder } from "./decoder.js";
import { skippedByOperator } from "./findings.js";
import { JudgeBasis } from "./judge-basis.js";
import { KeyCheck } from "./key-check.js";
import { NO_CONTRACT } from "./no-contract.js";
import { asPlainJson, type Opened, withEvent, withWhatBytesShow } from "./opened.js";
import { becomesJson, type Policy } from "./policy.js";
import type { Selection } from "./selection.js";
import { Unjudged } from "./unjudged.js";
import { ValueReader } from "./value-reader.js";
import { isLimit, NOT_JUDGED, once, rejected, type Verdict, verdictOn } from "./verdict.js";
import type { Version } from "./versions.js";
import { viewOf } from "./view.js";

export type { Verdict } from "./verdict.js";

/** Gives one message its verdict. It does no I/O but what a user's function does, and bad data never makes it throw. */
export class Judge extends JudgeBasis {
  /** Set if messages may name schemas, which have to be fetched from here before they are judged. */
  readonly registry: WriterSchemas | undefined;
  readonly #selection: Selection;
  readonly #limits: Limits;
  readonly #quickJson: QuickJson;
  readonly #unwrap: Unwrap | undefined;
  readonly #decoder: Decoder;
  readonly #reader: ValueReader | undefined;
  readonly #keys: KeyCheck | undefined;
  readonly #unjudged: Unjudged;
  readonly #becomesJson: boolean;

  /** Throws if the contracts cannot be read in the policy's encoding, or its steps do not fit them. */
  constructor(
    policy: Policy,
    selection: Selection,
    limits: Limits,
    registry?: WriterSchemas,
    now = Date.now(),
  ) {
    super(policy, selection, limits, now);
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
    this.#unjudged = new Unjudged(policy, selection, this.#keys);
    this.#becomesJson = becomesJson(policy);
  }

  schemaIdOf(message: SourceMessage, part: Part): SchemaId | undefined {
    if (part === "value") return this.#decoder.schemaIdOf(message.value, message.headers);
    return this.#keys?.decoder.schemaIdOf(message.key, message.headers);
  }

  /** For a message that an operator skipped before it could be judged. */
  skipped(cause: string): Verdict {
    return rejected(NO_CONTRACT, [skippedByOperator(cause)], "rejected_by_sink", this.policy);
  }

  /** What quality needs to know of the value goes into the current row of `readings`. */
  judge(message: SourceMessage, now: number, readings?: Readings, schemas?: BatchSchemas): Verdict {
    const bytes = message.value;
    if (bytes === null) return this.#unjudged.tombstone(message, now, schemas);
    const decoded = message.unreadable ? undefined : this.#reader?.read(message, bytes, now, schemas);
    const value = decoded ? decoded.value : this.#decodeJson(message, bytes);
    const schemaName = decoded?.layout?.name;
    if (value instanceof Undecodable) {
      const fault = this.#decoder.explained(value, bytes, message.headers);
      return this.#unjudged.undecodable(message, fault, now, schemaName);
    }

    const payload = value === undefined ? undefined : this.#unwrap?.(value, message, this.#limits);
    const whole: Opened = { message, bytes, decoded, payload: undefined, event: value };
    if (payload === NO_EVENT)
      return this.transformer?.withoutEvent(whole, now) ?? this.#asItCame(NOT_JUDGED, whole);
    const selected = this.#selection.select(message, value, now, schemaName);
    if ("reason" in selected) return this.#asItCame(this.#unjudged.unmatched(selected), whole);
    if (payload instanceof Undecodable)
      return this.#asItCame(
        rejected(selected.valid.contract, [payload.finding], payload.reason, this.policy),
        whole,
      );

    const opened = payload ? { message, bytes, decoded, payload, event: payload.value } : whole;
    const verdict = this.#check(selected, opened, now, readings, schemas);
    return this.policy.mode === "enforce" ? verdict : this.#asItCame(verdict, whole);
  }

  /** A sink of values can hold neither a frame nor Avro or Protobuf, also of a message that nothing has changed. */
  #asItCame(verdict: Verdict, whole: Opened): Verdict {
    const { bytes, decoded } = whole;
    if (!decoded?.layout || !this.policy.writesJson || verdict.deadLetter) return verdict;
    // One that no contract was chosen for has not been read yet.
    const event = whole.event ?? decoded.layout.decode(bytes, decoded.start, this.#limits, undefined);
    if (event instanceof Undecodable) return verdict;
    const rewritten = asPlainJson({ ...whole, event }, event);
    return once(verdict.later ?? verdict, verdict, (each) => ({ ...each, rewritten }));
  }

  #check(
    version: Version,
    opened: Opened,
    now: number,
    readings: Readings | undefined,
    schemas: BatchSchemas | undefined,
  ): Verdict {
    const { contract, valid, meter } = version;
    const { message, decoded, event } = opened;
    const checked = contract.judge(event, message, undefined, meter.ruleResults);
    if (readings && !checked.findings.some(isLimit)) meter.read(checked.value, message.timestamp, readings);
    let findings = this.#allFindings(contract, opened, checked);
    if (this.#keys) findings = this.#keys.addTo(findings, message, now, schemas);
    let verdict = verdictOn(valid, findings, this.policy);
    const shadow = this.#selection.shadows.get(contract.name);
    if (shadow !== undefined) {
      const foreseen = this.#allFindings(shadow.contract, opened, shadow.contract.judge(event, message));
      verdict = shadow.beside(verdict, foreseen, verdict === valid);
    }

    if (this.transformer)
      return this.transformer.carryOn(version, verdict, checked.value, opened, now, readings);
    if (decoded && verdict.deadLetter && valid.contract.name !== null) {
      const shapes = this.#selection.versionsOf(contract.name).map(({ shape }) => shape);
      return { ...verdict, view: viewOf(event, shapes) };
    }
    if (verdict.kind === "invalid" || this.policy.mode !== "enforce") return verdict;
    if (decoded && this.#becomesJson) return { ...verdict, rewritten: asPlainJson(opened, checked.value) };
    return checked.value === event ? verdict : { ...verdict, rewritten: withEvent(opened, checked.value) };
  }

  #allFindings(contract: CompiledContract, opened: Opened, checked: Checked): readonly Finding[] {
    const findings = withWhatBytesShow(contract, opened, checked, this.#limits, this.#becomesJson);
    return opened.message.amend?.(findings) ?? findings;
  }

  #decodeJson({ unreadable }: SourceMessage, bytes: Buffer): unknown {
    if (unreadable === undefined) return this.#quickJson.read(bytes) ?? decodeJson(bytes, this.#limits);
    return unreadable.code === "malformed"
      ? malformed(unreadable.format ?? "JSON", unreadable.cause)
      : overLimit(`at most ${this.#limits.maxBytes} bytes`, unreadable.cause);
  }
}

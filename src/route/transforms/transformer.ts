import { isSkipped } from "../../codec/envelopes/index.js";
import type { Readings } from "../../quality/readings.js";
import type { Limits } from "../../value/limits.js";
import type { DeadLetterReason, Outcome, Stage } from "../../value/outcome.js";
import type { Shape } from "../../value/shape.js";
import type { Finding } from "../../value/violation.js";
import { retiredContract, tooLargeAfterSteps } from "../findings.js";
import { asPlainJson, type Opened, withEvent, withWhatBytesShow } from "../opened.js";
import { Outgoing } from "../outgoing.js";
import { becomesJson, type Policy, reshapes } from "../policy.js";
import type { Selection } from "../selection.js";
import { isLimit, NOT_JUDGED, once, rejected, type Verdict, verdictOn } from "../verdict.js";
import type { Version } from "../versions.js";
import { viewOf } from "../view.js";
import { type Chain, Failed } from "./chain.js";
import { FindingRedactor } from "./finding-redactor.js";
import { OldRows } from "./old-rows.js";
import type { PersonalData, Side } from "./personal-data.js";
import { UNKNOWN } from "./record-shape.js";
import { type Rewrap, reshaped } from "./reshaped.js";
import { FILTERED } from "./step.js";

/** A message that the first contract has passed. */
interface Passage {
  readonly opened: Opened;
  readonly input: Verdict;
  readonly now: number;
  readonly readings: Readings | undefined;
  readonly rewrap?: Rewrap;
}

/** What follows a route's `contract`: its steps, and its `output_contract`. */
export class Transformer {
  readonly #policy: Policy;
  readonly #selection: Selection;
  readonly #chain: Chain;
  readonly #personal: PersonalData;
  readonly #redactors: Readonly<Record<Side, FindingRedactor>>;
  readonly #limits: Limits;
  readonly #reshapes: boolean;
  /** Set if Debezium's events go out changed. */
  readonly #oldRows: OldRows | undefined;

  constructor(policy: Policy, selection: Selection, chain: Chain, personal: PersonalData, limits: Limits) {
    this.#policy = policy;
    this.#selection = selection;
    this.#chain = chain;
    this.#personal = personal;
    this.#redactors = {
      input: new FindingRedactor(personal, "input"),
      output: new FindingRedactor(personal, "output"),
    };
    this.#limits = limits;
    this.#reshapes = reshapes(policy);
    const changesEvents =
      this.#reshapes && policy.mode === "enforce" && policy.wrapping?.envelope === "debezium";
    this.#oldRows = changesEvents ? new OldRows(chain, limits) : undefined;
  }

  /** `verdict` is the first contract's, and `record` is as that gave it back. */
  carryOn(
    { contract }: Version,
    verdict: Verdict,
    record: unknown,
    opened: Opened,
    now: number,
    readings: Readings | undefined,
  ): Verdict {
    const findings = this.#redactors.input.redact(verdict.findings, contract);
    const input = findings === verdict.findings ? verdict : { ...verdict, findings };
    const passage = { opened, input, now, readings };
    if (input.kind === "invalid") return { ...input, stage: "contract", ...this.#viewOf(passage) };
    const occasion = { message: opened.message, now };
    return once(this.#chain.apply(record, occasion), input, (result) => {
      if (!this.#oldRows || result instanceof Failed || result === FILTERED)
        return this.#conclude(result, passage);
      // An update may mend the very value that fails a step in `before`, so that is no reason to reject it.
      const old = this.#oldRows.of(opened.payload?.replacedBy(opened.event), contract, occasion);
      return once(old, input, ({ rewrap }) => this.#conclude(result, { ...passage, rewrap }));
    });
  }

  /** For a message that no contract judges, such as a delete. Undefined if the steps leave it alone too. */
  withoutEvent(opened: Opened, now: number): Verdict | undefined {
    const { message, decoded, event } = opened;
    const { wrapping } = this.#policy;
    if (!this.#oldRows || !wrapping || isSkipped(wrapping, event)) return undefined;
    const selected = this.#selection.select(message, event, now, decoded?.layout?.name);
    const old = this.#oldRows.of(event, "reason" in selected ? undefined : selected.contract, {
      message,
      now,
    });
    return once(old, NOT_JUDGED, ({ rewrap, loss }) => {
      if (loss === undefined)
        return { ...NOT_JUDGED, outgoing: reshaped(opened, event, wrapping, undefined, rewrap) };
      // Without its `before`, a delete would not say which row is gone.
      const finding = loss instanceof Failed ? this.#findingOf(loss) : loss;
      return { ...this.#rejected(NOT_JUDGED, finding, "transform"), stage: "transforms" };
    });
  }

  /** Those by which a record is redacted. `inputs` are the first contract's own. */
  shapesOf(side: Side, inputs: readonly Shape[]): Shape[] {
    const { output, versionsOf } = this.#selection;
    const outputs = output ? versionsOf(output.name).map(({ shape }) => shape) : [this.#chain.shape];
    const shapes = side === "output" ? outputs : inputs.length > 0 ? inputs : [UNKNOWN];
    return shapes.map((shape) => this.#personal.marked(side, shape));
  }

  #conclude(result: unknown, passage: Passage): Verdict {
    const { opened, input, now, readings } = passage;
    if (result instanceof Failed)
      return this.#stopped(
        "transforms",
        this.#rejected(input, this.#findingOf(result), "transform"),
        passage,
      );
    if (result === FILTERED) {
      const filtered: Verdict = {
        kind: "filtered",
        contract: input.contract,
        findings: input.findings,
        input,
      };
      return this.#policy.mode === "enforce" ? { ...filtered, outgoing: null } : filtered;
    }
    const versions = this.#selection.output;
    if (versions === undefined) return this.#passed(result, undefined, passage);
    const version = versions.choose(undefined, now);
    if (typeof version === "string") {
      const contract = { name: versions.name, version: null };
      const verdict = this.#rejected({ contract }, retiredContract(versions), "retired_version");
      return this.#stopped("output_contract", verdict, passage);
    }

    const { contract, valid, meter } = version;
    const { message } = opened;
    const checked = contract.judge(result, message, undefined, meter.ruleResults);
    if (readings && !checked.findings.some(isLimit))
      meter.read(checked.value, message.timestamp, readings.ofOutput);
    const found =
      result === opened.event
        ? withWhatBytesShow(contract, opened, checked, this.#limits, becomesJson(this.#policy))
        : checked.findings;
    const own = verdictOn(valid, this.#redactors.output.redact(found, contract), this.#policy);
    const shadow = this.#selection.outputShadow;
    const output = shadow
      ? shadow.beside(own, shadow.contract.judge(result, message).findings, own === valid)
      : own;
    if (output.kind === "invalid") return this.#stopped("output_contract", output, passage);
    return this.#passed(checked.value, output, passage);
  }

  #passed(record: unknown, output: Outcome | undefined, passage: Passage): Verdict {
    const { input } = passage;
    const findings = output?.findings.length ? [...input.findings, ...output.findings] : input.findings;
    const contract = input.contract.name === null && output ? output.contract : input.contract;
    const outgoing = this.#policy.mode === "enforce" ? this.#outgoing(record, passage, output) : undefined;
    const { maxBytes } = this.#limits;
    if (outgoing && outgoing.value.length > maxBytes) {
      const finding = tooLargeAfterSteps(outgoing.value.length, maxBytes);
      return this.#stopped("transforms", this.#rejected(input, finding, "limit"), passage);
    }
    return { kind: findings.length > 0 ? "warned" : "valid", contract, findings, input, output, outgoing };
  }

  #outgoing(record: unknown, { opened, rewrap }: Passage, output: Outcome | undefined): Outgoing | undefined {
    if (this.#reshapes)
      return reshaped(opened, record, this.#policy.wrapping, output?.contract.version ?? undefined, rewrap);
    if (opened.decoded && this.#policy.writesJson)
      return new Outgoing(opened.message, { value: asPlainJson(opened, record) });
    return record === opened.event
      ? undefined
      : new Outgoing(opened.message, { value: withEvent(opened, record) });
  }

  #findingOf(failed: Failed): Finding {
    return failed.toFinding((steps, path) => this.#personal.isAt(steps, path));
  }

  #rejected({ contract }: Pick<Outcome, "contract">, finding: Finding, reason: DeadLetterReason): Verdict {
    return rejected(contract, [finding], reason, this.#policy);
  }

  #stopped(stage: Stage, verdict: Verdict, passage: Passage): Verdict {
    const { shadow: _counted, ...own } = verdict;
    const output = stage === "output_contract" ? verdict : undefined;
    return { ...own, stage, input: passage.input, output, ...this.#viewOf(passage) };
  }

  /** Of the message as it came, which is what the dead letter holds. */
  #viewOf({ opened: { decoded, event }, input: { contract } }: Passage): Pick<Verdict, "view"> {
    if (!decoded || contract.name === null) return {};
    const shapes = this.#selection.versionsOf(contract.name).map(({ shape }) => shape);
    return { view: viewOf(event, this.shapesOf("input", shapes)) };
  }
}

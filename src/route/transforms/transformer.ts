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
import { isLimit, rejected, type Verdict, verdictOn } from "../verdict.js";
import type { Version } from "../versions.js";
import { viewOf } from "../view.js";
import { type Chain, Failed } from "./chain.js";
import { FindingRedactor } from "./finding-redactor.js";
import type { PersonalData, Side } from "./personal-data.js";
import { UNKNOWN } from "./record-shape.js";
import { reshaped } from "./reshaped.js";
import { FILTERED } from "./step.js";

/** A message that the first contract has passed. */
interface Passage {
  readonly opened: Opened;
  readonly input: Verdict;
  readonly now: number;
  readonly readings: Readings | undefined;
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
    const result = this.#chain.apply(record, { message: opened.message, now });
    if (!(result instanceof Promise)) return this.#conclude(result, passage);
    return { ...input, later: result.then((awaited) => this.#conclude(awaited, passage)) };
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
    if (result instanceof Failed) {
      const finding = result.toFinding((steps, path) => this.#personal.isAt(steps, path));
      return this.#stopped("transforms", this.#rejected(input, finding, "transform"), passage);
    }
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
    const { opened, input } = passage;
    const findings = output?.findings.length ? [...input.findings, ...output.findings] : input.findings;
    const contract = input.contract.name === null && output ? output.contract : input.contract;
    const outgoing = this.#policy.mode === "enforce" ? this.#outgoing(record, opened, output) : undefined;
    const { maxBytes } = this.#limits;
    if (outgoing && outgoing.value.length > maxBytes) {
      const finding = tooLargeAfterSteps(outgoing.value.length, maxBytes);
      return this.#stopped("transforms", this.#rejected(input, finding, "limit"), passage);
    }
    return { kind: findings.length > 0 ? "warned" : "valid", contract, findings, input, output, outgoing };
  }

  #outgoing(record: unknown, opened: Opened, output: Outcome | undefined): Outgoing | undefined {
    if (this.#reshapes)
      return reshaped(opened, record, this.#policy.wrapping, output?.contract.version ?? undefined);
    if (opened.decoded && this.#policy.writesJson)
      return new Outgoing(opened.message, { value: asPlainJson(opened, record) });
    return record === opened.event
      ? undefined
      : new Outgoing(opened.message, { value: withEvent(opened, record) });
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

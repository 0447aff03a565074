import { WeirError } from "../../errors/weir-error.js";
import { describeValue, REDACTED } from "../../value/describe.js";
import type { Shape } from "../../value/shape.js";
import type { Finding } from "../../value/violation.js";
import { PolicyError, type PolicyFault } from "../policy-error.js";
import { EACH, type FieldPath, formatFieldPath } from "./field-path.js";
import { NotNow } from "./not-now.js";
import { STEP_KINDS, type StepKind, type StepOptions } from "./options.js";
import {
  FILTERED,
  type Flow,
  type Occasion,
  type Step,
  StepFailure,
  type StepMaker,
  type StepSite,
} from "./step.js";
import { STEPS } from "./steps/index.js";

/** The step at which a record was rejected. */
export class Failed {
  readonly #index: number;
  readonly #kind: StepKind;
  readonly #failure: StepFailure;

  constructor(index: number, kind: StepKind, failure: StepFailure) {
    this.#index = index;
    this.#kind = kind;
    this.#failure = failure;
  }

  /** `isPersonal` is asked about a place in the record as it was after that many steps. */
  toFinding(isPersonal: (steps: number, path: FieldPath) => boolean): Finding {
    const { path, indexes, complaint } = this.#failure;
    const { expected, actual, reason, value } = complaint;
    const left = [...indexes];
    const shown = () => (isPersonal(this.#index, path) ? REDACTED : describeValue(value));
    return {
      path: formatFieldPath(path.map((key) => (key === EACH ? (left.shift() ?? key) : key))),
      expected,
      actual: value === undefined ? actual : shown(),
      code: `transform_${this.#kind}`,
      severity: "error",
      message: `step ${this.#index + 1} (${this.#kind}): ${reason}`,
      label: formatFieldPath(path),
    };
  }
}

/** A route's steps, made for the records of its contracts. */
export class Chain {
  /** Of the records that the last step gives. */
  readonly shape: Shape;
  readonly #steps: Step[] = [];
  readonly #kinds: readonly StepKind[];

  /** Throws a PolicyError with every step that does not fit. */
  constructor(written: readonly StepOptions[], first: Omit<StepSite, "report">) {
    const faults: PolicyFault[] = [];
    let { shape } = first;
    this.#kinds = written.map(
      (options) => STEP_KINDS.find((kind) => options[kind] !== undefined) as StepKind,
    );
    for (const [index, kind] of this.#kinds.entries()) {
      const report = ({ at, message, ...aim }: PolicyFault): void => {
        faults.push({ ...aim, at: ["transforms", index, kind, ...at], message: `${kind}: ${message}` });
      };
      const step = (STEPS[kind] as StepMaker<unknown>)(written[index]?.[kind] as object, {
        ...first,
        shape,
        report,
      });
      this.#steps.push(step);
      shape = step.shape;
    }
    if (faults.length > 0) throw new PolicyError(faults);
    this.shape = shape;
  }

  /** For each step. */
  get flows(): (readonly Flow[])[] {
    return this.#steps.map(({ flows }) => flows);
  }

  /**
   * The record after the steps, FILTERED or a Failed; a promise of one, once a function has given a promise.
   * An outage is always a promise, which rejects.
   */
  apply(record: unknown, occasion: Occasion, from = 0): unknown {
    let result = record;
    for (let index = from; index < this.#steps.length && result !== FILTERED; index++) {
      try {
        result = (this.#steps[index] as Step).apply(result, occasion);
      } catch (thrown) {
        return this.#failed(index, thrown);
      }
      if (result instanceof Promise) return this.#applyLater(result, occasion, index);
    }
    return result;
  }

  #applyLater(promise: Promise<unknown>, occasion: Occasion, index: number): Promise<unknown> {
    return promise.then(
      (record) => this.apply(record, occasion, index + 1),
      (thrown: unknown) => this.#failed(index, thrown),
    );
  }

  #failed(index: number, thrown: unknown): Failed | Promise<never> {
    const kind = this.#kinds[index] as StepKind;
    if (thrown instanceof StepFailure) return new Failed(index, kind, thrown);
    if (!(thrown instanceof NotNow)) throw thrown;
    return Promise.reject(new WeirError("unavailable", `step ${index + 1} (${kind}): ${thrown.reason}`));
  }
}

import type { Params } from "../../rules/frame.js";
import type { MessageContext } from "../../value/message-context.js";
import type { Shape } from "../../value/shape.js";
import type { PolicyFault } from "../policy-error.js";
import type { FieldPath } from "./field-path.js";
import type { TransformFunction } from "./options.js";

/** What a step gives for a record that goes no further. */
export const FILTERED = Symbol("filtered");

/** What a step knows of a record's message. */
export interface Occasion {
  readonly message: MessageContext;
  readonly now: number;
  /** The record is a change event's `before`, which has no say in whether the event goes on. */
  readonly isOldRow?: boolean;
}

/** A way by which a value gets from one place to another, and its `pii` mark with it. */
export interface Flow {
  readonly from: FieldPath;
  readonly to: FieldPath;
  /** The value arrives as it was, so that each part of it keeps a mark of its own. */
  readonly isCopy: boolean;
}

export const ANYWHERE: Flow = { from: [], to: [], isCopy: false };

/** Where a flow from the key or a header starts. */
export const CONTEXT: FieldPath = ["$key"];

export interface Step {
  /**
   * Gives the same record if there is nothing to change, and never changes it. Otherwise another, FILTERED, or
   * a promise of one of these. Throws a StepFailure or a NotNow.
   */
  apply(record: unknown, occasion: Occasion): unknown;
  /** Of the records that it gives. */
  readonly shape: Shape;
  readonly flows: readonly Flow[];
}

/** What a step is made with. */
export interface StepSite {
  /** Of the records that it is given. */
  readonly shape: Shape;
  readonly route: string;
  readonly params: Params;
  readonly maxDepth: number;
  functionAt(reference: string): TransformFunction;
  /** Refuses the route. The fault's place starts inside the step's own key. */
  report(fault: PolicyFault): void;
}

export type StepMaker<Options> = (options: NonNullable<Options>, site: StepSite) => Step;

interface Complaint {
  readonly expected: string;
  readonly actual: string;
  readonly reason: string;
  /** Shown in place of `actual` unless it is personal. No other member tells anything of a value. */
  readonly value?: unknown;
}

/** A step has no answer for one record. It is no Error, since stack traces are slow. */
export class StepFailure {
  readonly path: FieldPath;
  readonly complaint: Complaint;
  /** The item that each `[]` of the path had reached. */
  readonly indexes: number[] = [];

  constructor(path: FieldPath, complaint: Complaint) {
    this.path = path;
    this.complaint = complaint;
  }
}

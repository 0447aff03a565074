import type { JsonType, Shape } from "../value/shape.js";
import type { Frame } from "./frame.js";
import type { Place } from "./place.js";

/** A header or the key. */
export interface ContextRead {
  readonly name: string;
  read(): unknown;
}

/** A compiled expression. It reads the message from the frame that it was compiled with. */
export interface Predicate {
  /** Null is SQL's unknown. Throws a Fault when there is no answer. */
  passes(): boolean | null;
  readonly places: readonly Place[];
  readonly contextReads: readonly ContextRead[];
}

/** Throws a RuleError. */
export type Language = (source: string, shape: Shape, frame: Frame) => Predicate;

/** A condition gives true, false, or null for SQL's unknown. */
export type Wanted = "value" | "condition";

/** As a predicate, but it gives a JSON value. */
export interface Computation {
  evaluate(): unknown;
  readonly places: readonly Place[];
  /** It reads the key or a header. */
  readonly readsContext: boolean;
  /** What is known at load of the value, which may also be null. */
  readonly gives: {
    readonly type: JsonType | undefined;
    readonly format: string | undefined;
    /** Set when the expression is only a field. */
    readonly copyOf: Place | undefined;
  };
}

/** Throws a RuleError. */
export type ValueLanguage = (source: string, wanted: Wanted, shape: Shape, frame: Frame) => Computation;

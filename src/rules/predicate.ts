import type { Shape } from "../value/shape.js";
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

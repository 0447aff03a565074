// Expressions that give a value, for transforms. A contract's rules only ask whether something holds.

import type { MessageContext } from "../value/message-context.js";
import type { Shape } from "../value/shape.js";
import { compileCelValue } from "./cel/value.js";
import { Frame, type Params } from "./frame.js";
import type { Computation, Wanted } from "./predicate.js";
import { sourceOf } from "./rule.js";
import { compileSqlValue } from "./sql/value.js";

export interface Formula extends Omit<Computation, "evaluate"> {
  /** A JSON value, which may share parts with `record`. Throws a Fault when there is none. */
  valueFor(record: unknown, context: MessageContext | undefined, now: number): unknown;
}

/** Throws a RuleError for an expression that does not parse, or does not fit the shape or the parameters. */
export function compileFormula(
  written: { readonly sql?: string | undefined; readonly cel?: string | undefined },
  wanted: Wanted,
  shape: Shape,
  params: Params,
): Formula {
  let time = 0;
  const frame = new Frame(() => time, params);
  const compile = written.sql === undefined ? compileCelValue : compileSqlValue;
  const { evaluate, ...facts } = compile(sourceOf(written), wanted, shape, frame);
  return {
    ...facts,
    valueFor(record, context, now) {
      frame.message = record;
      frame.context = context;
      time = now;
      try {
        return evaluate();
      } finally {
        frame.clear();
      }
    },
  };
}

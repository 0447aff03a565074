import type { Frame } from "../frame.js";
import { Fault, RuleError } from "../rule-error.js";
import { expecting } from "./overload.js";
import { BOOL, join, type Site, type Term } from "./term.js";

/** The fault of one operand is put aside, in case another settles the result without it. */
export function attempt(test: () => boolean, frame: Frame): boolean | Fault {
  try {
    return test();
  } catch (error) {
    if (error instanceof Fault && !frame.exhausted) return error;
    throw error;
  }
}

export function connective(operands: readonly Term[], { name, at, frame }: Site): Term {
  const decisive = name === "||";
  const tests = operands.map((operand) => expecting(operand, "bool", name));
  const evaluate = (): boolean => {
    let fault: Fault | undefined;
    for (const test of tests) {
      const result = attempt(test, frame);
      if (result === decisive) return decisive;
      if (typeof result !== "boolean") fault ??= result;
    }
    if (fault !== undefined) throw fault;
    return !decisive;
  };
  return { type: BOOL, at, constant: false, evaluate };
}

export function conditional(condition: Term, ifTrue: Term, ifFalse: Term): Term {
  const test = expecting(condition, "bool", "the condition before ?");
  const type = join([ifTrue.type, ifFalse.type]);
  const kinds = [ifTrue.type.kind, ifFalse.type.kind];
  if (type.kind === "dyn" && !kinds.includes("dyn") && !kinds.includes("null")) {
    throw new RuleError(`the two sides of : are ${kinds.join(" and ")}, and must be alike`, ifFalse.at);
  }
  return { type, at: condition.at, constant: false, evaluate: () => (test() ? ifTrue : ifFalse).evaluate() };
}

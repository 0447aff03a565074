import { Fault, RuleError } from "../rule-error.js";
import { DYN, derive, isNumberKind, numberKindOf, type Operation, type Term, type Type } from "./term.js";
import { type Kind, kindOf, TESTS, type Values } from "./values.js";

type Arguments<P extends readonly Kind[]> = { -readonly [At in keyof P]: Values[P[At]] };
type Apply = (a: unknown, b: unknown, c: unknown) => unknown;

export interface Overload {
  readonly parameters: readonly Kind[];
  readonly result: Kind;
  readonly apply: Apply;
}

/** Of one to three parameters. A `double` parameter takes any number. */
export function overload<const P extends readonly Kind[], R extends Kind>(
  parameters: P,
  result: R,
  apply: (...args: Arguments<P>) => Values[R],
): Overload {
  return { parameters, result, apply: apply as unknown as Apply };
}

export function fits({ kind }: Type, parameter: Kind): boolean {
  return (
    kind === parameter ||
    kind === "dyn" ||
    parameter === "dyn" ||
    (parameter === "double" && isNumberKind(kind))
  );
}

/** The first overload that fits is used. With an argument of unknown type, each message makes the choice. */
export function overloaded(...overloads: Overload[]): Operation {
  return (args, { name, at }) => {
    const choices = choicesFor(args, overloads).map(({ parameters, result, apply }) => {
      const [first = TESTS.dyn, second = TESTS.dyn, third = TESTS.dyn] = parameters.map(
        (kind) => TESTS[kind],
      );
      return { first, second, third, result, apply };
    });
    const kind = choices[0]?.result;
    if (kind === undefined) throw new RuleError(cannotTake(name, kindsOf(args)), at);
    const type = choices.every(({ result }) => result === kind) ? { kind } : DYN;
    const [first, second, third] = args.map(({ evaluate }) => evaluate);
    return derive(type, at, args, () => {
      const a = first?.();
      const b = second?.();
      const c = third?.();
      for (const choice of choices) {
        if (choice.first(a) && choice.second(b) && choice.third(c)) return choice.apply(a, b, c);
      }
      throw new Fault(cannotTake(name, [a, b, c].slice(0, args.length).map(kindOf)));
    });
  };
}

function choicesFor(args: readonly Term[], overloads: readonly Overload[]): Overload[] {
  const fitting = overloads.filter(
    ({ parameters }) =>
      parameters.length === args.length && args.every(({ type }, at) => fits(type, parameters[at] ?? "null")),
  );
  if (args.every(({ type }) => type.kind !== "dyn")) return fitting.slice(0, 1);
  // Whether a number is whole must not decide between integer and floating-point division.
  const mistakes = ({ type }: Term, at: number, parameter: Kind | undefined): boolean =>
    (parameter === "int" || parameter === "uint") &&
    parameter !== numberKindOf(type) &&
    fitting.some(({ parameters }) => parameters[at] === "double");
  return fitting.filter(({ parameters }) => !args.some((arg, at) => mistakes(arg, at, parameters[at])));
}

export const kindsOf = (args: readonly Term[]): Kind[] => args.map(({ type }) => type.kind);

export function cannotTake(name: string, kinds: readonly Kind[]): string {
  const advice =
    kinds.includes("string") && kinds.some((kind) => kind === "timestamp" || kind === "duration");
  const given = kinds.length === 0 ? "no arguments" : kinds.join(" and ");
  return `${name} cannot take ${given}${advice ? ". Convert the string with timestamp() or duration()" : ""}`;
}

/** For what takes one kind of value only. */
export function expecting<K extends Kind>(term: Term, kind: K, user: string): () => Values[K] {
  if (!fits(term.type, kind)) throw new RuleError(`${user} needs ${kind}, not ${term.type.kind}`, term.at);
  const { evaluate } = term;
  const test = TESTS[kind];
  return () => {
    const value = evaluate();
    if (test(value)) return value as Values[K];
    throw new Fault(`${user} needs ${kind}, not ${kindOf(value)}`);
  };
}

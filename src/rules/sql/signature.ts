import { RuleError } from "../rule-error.js";
import {
  adviceOn,
  coerce,
  derive,
  type Expression,
  fits,
  type Operation,
  type Site,
  TYPE_NAMES,
  type Type,
  type Values,
} from "./expression.js";

type Parameters = readonly [Type] | readonly [Type, Type] | readonly [Type, Type, Type];
type Arguments<P extends Parameters> = { -readonly [At in keyof P]: Values[P[At] & Type] };
type Apply = (a: unknown, b?: unknown, c?: unknown) => Values[Type] | null;

export interface Signature {
  readonly parameters: Parameters;
  readonly result: Type;
  readonly apply: Apply;
}

export function signature<const P extends Parameters, R extends Type>(
  parameters: P,
  result: R,
  apply: (...args: Arguments<P> & unknown[]) => Values[R] | null,
): Signature {
  return { parameters, result, apply: apply as unknown as Apply };
}

/** An operation that gives null if any argument is null. The first signature that fits is used. */
export function strict(...signatures: Signature[]): Operation {
  return (args, site) => {
    const counts = signatures.map(({ parameters }) => parameters.length);
    requireCount(args, site, Math.min(...counts), Math.max(...counts));
    const candidates = signatures.filter(({ parameters }) => parameters.length === args.length);
    const fitting = candidates.find(({ parameters }) =>
      args.every((arg, at) => fits(arg, parameters[at] ?? "null")),
    );
    const chosen = fitting ?? (candidates.length === 1 ? candidates[0] : undefined);
    if (chosen === undefined) {
      const [a = "null", b = a] = args.map(({ type }) => type);
      const given = args.map(({ type }) => TYPE_NAMES[type]).join(" and ");
      throw new RuleError(`${site.name} cannot take ${given}${adviceOn(a, b)}`, site.at);
    }
    const inputs = args.map((arg, at) => coerce(arg, chosen.parameters[at] ?? "null", site.name));
    return derive(chosen.result, site.at, inputs, applied(chosen.apply, inputs));
  };
}

function applied(apply: Apply, inputs: readonly Expression[]): () => Values[Type] | null {
  const [first, second, third] = inputs.map(({ evaluate }) => evaluate);
  return () => {
    const a = first?.();
    if (a === null) return null;
    const b = second?.();
    if (b === null) return null;
    const c = third?.();
    return c === null ? null : apply(a, b, c);
  };
}

export function requireCount(
  args: readonly unknown[],
  { name, at }: Site,
  least: number,
  most = least,
): void {
  if (args.length >= least && args.length <= most) return;
  const range =
    most === Number.POSITIVE_INFINITY ? `at least ${least}` : [...new Set([least, most])].join(" to ");
  const noun = /^(at least )?1$/.test(range) ? "argument" : "arguments";
  throw new RuleError(`${name} takes ${range} ${noun}, not ${args.length}`, at);
}

/** An argument that the parser or `requireCount` has made sure of. */
export function argument<T>(args: readonly T[], index: number): T {
  const arg = args.at(index);
  if (arg === undefined) throw new RuleError("an argument is missing");
  return arg;
}

/** An argument that chooses what a function does, such as a unit. */
export function constantText(arg: Expression, what: string): string {
  const value = arg.constant ? arg.evaluate() : null;
  if (typeof value !== "string") throw new RuleError(`${what} must be a constant text`, arg.at);
  return value;
}

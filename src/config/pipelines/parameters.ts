import { didYouMean } from "../../errors/suggest.js";
import { WeirError } from "../../errors/weir-error.js";
import { compilePattern, type Pattern, PatternError } from "../../pattern/index.js";
import { quote } from "../../value/text.js";
import type { Checker } from "../checker.js";

const MAX_LENGTH = 1024;

export interface WrittenParameter {
  readonly default?: string | undefined;
  readonly pattern?: string | undefined;
  readonly description?: string | undefined;
}

export interface Parameter extends WrittenParameter {
  readonly matcher: Pattern | undefined;
}

export type Parameters = ReadonlyMap<string, Parameter>;
export type Values = Readonly<Record<string, string>>;

export function readParameters(
  written: Readonly<Record<string, WrittenParameter | null>>,
  checker: Checker,
): Parameters {
  const read = ([name, given]: [string, WrittenParameter | null]): [string, Parameter] => {
    try {
      // Wrapped at once, `a)(b` would be valid.
      if (given?.pattern !== undefined) compilePattern(given.pattern);
      const matcher = given?.pattern === undefined ? undefined : compilePattern(`^(?:${given.pattern})$`);
      return [name, { ...given, matcher }];
    } catch (error) {
      if (!(error instanceof PatternError)) throw error;
      checker.report(["params", name, "pattern"], `the pattern of ${name} is not valid: ${error.message}.`);
      return [name, { matcher: undefined }];
    }
  };
  return new Map(Object.entries(written).map(read));
}

/** What is wrong with a value, as a predicate. It is not quoted: someone may have given a secret. */
export function faultOf(value: unknown, { matcher, pattern }: Parameter): string | undefined {
  if (typeof value !== "string") return "must be text";
  if (value.length > MAX_LENGTH) return `must have at most ${MAX_LENGTH} characters`;
  if (/[\p{Cc}\p{Cs}]/u.test(value)) return "cannot hold a control character";
  return matcher?.test(value) === false ? `must match ${pattern}` : undefined;
}

/** Throws a WeirError with every parameter that is unknown, wrong, or needed and missing. */
export function checkGiven(
  pipeline: string,
  params: Parameters,
  given: Values,
  isNeeded: (name: string) => boolean,
): void {
  const names = [...params.keys()];
  const faults = Object.entries(given).flatMap(([name, value]) => {
    const parameter = params.get(name);
    const hint =
      didYouMean(name, names) || (names.length > 0 ? ` It has: ${names.join(", ")}.` : " It has none.");
    if (!parameter) return `${pipeline} has no parameter ${quote(name)}.${hint}`;
    const fault = faultOf(value, parameter);
    return fault === undefined ? [] : `the parameter ${name} of ${pipeline} ${fault}.`;
  });
  for (const [name, { default: fallback, description }] of params) {
    if (fallback === undefined && !Object.hasOwn(given, name) && isNeeded(name))
      faults.push(`${pipeline} needs the parameter ${name}${description ? `: ${description}` : "."}`);
  }
  if (faults.length > 0) throw new WeirError("invalid_input", faults.join("\n"));
}

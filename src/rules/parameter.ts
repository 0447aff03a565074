import { didYouMean } from "../errors/suggest.js";
import type { Frame } from "./frame.js";
import { quoteName } from "./place.js";
import { RuleError } from "./rule-error.js";

/** A parameter is text, and a constant once it is set, so a value that does not fit is refused at load. */
export function parameterOf({ params }: Frame, name: string, at: number) {
  if (params === undefined) throw new RuleError("a contract's rule has no parameters", at);
  if (!Object.hasOwn(params, name)) {
    const names = Object.keys(params);
    const known = names.length > 0 ? ` There are: ${names.join(", ")}.` : " Only a pipeline's params are.";
    throw new RuleError(`${quoteName(name)} is not a parameter.${didYouMean(name, names) || known}`, at);
  }
  const value = params[name];
  return { at, constant: value !== undefined, evaluate: () => value ?? "" };
}

import { WeirError } from "../errors/weir-error.js";
import type { Contract } from "./contract.js";
import { asContract } from "./enforce.js";
import { ContractViolationError } from "./result.js";
import type { ZodSchema } from "./zod/schema.js";

export interface Guards {
  /** For the first argument. */
  readonly input?: Contract | ZodSchema;
  /** For the result, or for what its promise gives. */
  readonly output?: Contract | ZodSchema;
}

/** `run`, but it throws a ContractViolationError in place of taking or giving a value that is not valid. */
export function guard<This, Args extends unknown[], Result>(
  run: (this: This, ...args: Args) => Result,
  guards: Guards,
): (this: This, ...args: Args) => Result {
  const { input, output, ...others } = guards ?? {};
  if (typeof run !== "function" || !(input || output) || Object.keys(others).length > 0) {
    throw new WeirError("invalid_input", "guard takes a function, then { input }, { output } or both.");
  }
  const name = run.name || "the function";
  const checkInput = checkerOf(input, `the input of ${name}`);
  const checkOutput = checkerOf(output, `the output of ${name}`);

  function guarded(this: This, ...args: Args): unknown {
    if (checkInput) args[0] = checkInput(args[0]);
    const result = run.apply(this, args);
    if (!checkOutput) return result;
    return isThenable(result) ? result.then(checkOutput) : checkOutput(result);
  }
  // The caller of an async function expects a rejection, never a throw.
  async function guardedAsync(this: This, ...args: Args): Promise<unknown> {
    return guarded.apply(this, args);
  }

  const wrapper = run.constructor.name === "AsyncFunction" ? guardedAsync : guarded;
  // Frameworks tell kinds of handler apart by their number of parameters.
  Object.defineProperties(wrapper, { name: { value: run.name }, length: { value: run.length } });
  return wrapper as (this: This, ...args: Args) => Result;
}

function checkerOf(given: Guards["input"], subject: string): ((value: unknown) => unknown) | undefined {
  if (!given) return undefined;
  const contract = asContract(given);
  return (value) => {
    const result = contract.check(value);
    if (!result.valid) throw new ContractViolationError(contract, result, subject);
    return result.value;
  };
}

const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof value === "object" && value !== null && "then" in value && typeof value.then === "function";

import { WeirError } from "../errors/weir-error.js";
import type { Violation } from "../value/violation.js";
import { Contract } from "./contract.js";
import { defineContract } from "./define.js";
import type { CheckOptions } from "./options.js";
import { isZod, type ZodSchema } from "./zod/schema.js";

/** A zod schema never changes, so remembering its contract changes no result, and spares a compile per call. */
const ZOD_CONTRACTS = new WeakMap<ZodSchema, Contract>();

export function asContract(given: Contract | ZodSchema): Contract {
  if (given instanceof Contract) return given;
  if (!isZod(given)) {
    const hint =
      (given as unknown) instanceof Promise
        ? "Await loadContract first."
        : "Make one with defineContract or loadContract.";
    throw new WeirError("invalid_input", `this is not a contract or a zod schema. ${hint}`);
  }
  const contract = ZOD_CONTRACTS.get(given) ?? defineContract(given);
  ZOD_CONTRACTS.set(given, contract);
  return contract;
}

/** The errors in a value: none when it is valid. */
export function enforce(
  contract: Contract | ZodSchema,
  value: unknown,
  options?: CheckOptions & { readonly strict?: boolean },
): Violation[] {
  return Contract.withStrict(asContract(contract), options?.strict).check(value, options).errors;
}

import { WeirError } from "../errors/weir-error.js";
import { type ContractChange, MODES, type Mode, toContractChange } from "../evolution/diff/change.js";
import { diffVersions } from "../evolution/diff/diff.js";
import { Contract } from "./contract.js";

export interface DiffOptions {
  /** By default the newer contract's `compatibility`, and backward if that is none. */
  readonly mode?: Mode | undefined;
  /** Judge by the sets of accepted messages, so that a new optional field breaks an open schema. */
  readonly exact?: boolean | undefined;
}

export interface ContractDiff {
  /** True only with a proof. */
  readonly compatible: boolean;
  readonly changes: ContractChange[];
}

/** Whether a change is compatible, and for each part that is not, a message that shows it. */
export function diffContracts(older: Contract, newer: Contract, options: DiffOptions = {}): ContractDiff {
  if (!(older instanceof Contract && newer instanceof Contract)) {
    throw new WeirError(
      "invalid_input",
      "diffContracts takes two contracts, from loadContract or defineContract.",
    );
  }
  if (typeof options !== "object" || options === null) {
    throw new WeirError(
      "invalid_input",
      'diffContracts takes its options as an object, such as { mode: "forward" }.',
    );
  }
  const { mode, exact = false, ...others } = options;
  const [stray] = Object.keys(others);
  if (stray !== undefined)
    throw new WeirError(
      "invalid_input",
      `diffContracts has no option ${JSON.stringify(stray)}, only mode and exact.`,
    );
  if (mode !== undefined && !MODES.includes(mode))
    throw new WeirError("invalid_input", `mode must be one of ${MODES.join(", ")}.`);
  if (typeof exact !== "boolean") throw new WeirError("invalid_input", "exact must be true or false.");

  const versions = { older: Contract.versionOf(older), newer: Contract.versionOf(newer) };
  const { compatible, changes } = diffVersions(versions, { mode, exact });
  return { compatible, changes: changes.map(toContractChange) };
}

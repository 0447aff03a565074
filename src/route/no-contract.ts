import { compileContract } from "../contract/compile-contract.js";
import type { CompiledContract } from "../contract/compiled-contract.js";
import { type Reading, readContracts } from "../contract/read-contract.js";
import { documentOf } from "../document/document.js";
import type { ContractRef } from "../value/outcome.js";
import { NO_FINDINGS } from "../value/violation.js";
import { type Version, versionOf } from "./versions.js";

export const NO_CONTRACT: ContractRef = { name: null, version: null };

/** Takes every value, and says nothing of its fields. */
export function contractForAnything(): CompiledContract {
  const document = documentOf({ name: "anything", schema: {} }, "anything");
  const [reading] = readContracts({ document, uri: "memory:/" });
  const contract = compileContract(reading as Reading, { documents: new Map(), missing: new Map() });
  return { ...contract, name: "", judge: (value) => ({ value, findings: NO_FINDINGS }) };
}

/** Judges the messages of a route without a `contract`, and names none in its verdicts. */
export function versionForAnything(): Version {
  return {
    ...versionOf(contractForAnything()),
    valid: { kind: "valid", contract: NO_CONTRACT, findings: NO_FINDINGS },
  };
}

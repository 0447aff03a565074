import type { Problem } from "../errors/load-error.js";
import type { CompiledContract } from "./compiled-contract.js";

/** Each example on which the contract disagrees with its author. */
export function checkExamples(contract: CompiledContract): Problem[] {
  const errorsOf = (example: unknown): string[] =>
    contract
      .judge(example)
      .findings.flatMap(({ severity, message }) => (severity === "error" ? message : []));
  const { valid, invalid } = contract.definition.examples;
  const problems: Problem[] = [];
  for (const [index, example] of valid.entries()) {
    const errors = errorsOf(example);
    const message = `this example should be valid, but ${errors.join("; ")}.`;
    if (errors.length > 0) problems.push(contract.problemAt(["examples", "valid", index], message));
  }
  for (const [index, example] of invalid.entries()) {
    const message = "this example should be invalid, but the contract accepts it.";
    if (errorsOf(example).length === 0)
      problems.push(contract.problemAt(["examples", "invalid", index], message));
  }
  return problems;
}

import { distinctProblems, LoadError, type Problem } from "../errors/load-error.js";

export function refusal(problems: Problem | readonly Problem[]): LoadError {
  return new LoadError("invalid_contract", distinctProblems([problems].flat()));
}

/** For going on after a refusal, so that one load reports everything. Other errors are thrown on. */
export function problemsOf(error: unknown): readonly Problem[] {
  if (error instanceof LoadError) return error.problems;
  throw error;
}

import { LoadError, type Problem } from "../errors/load-error.js";

/** Each problem once, in the order of files and lines: a shared schema's is found by every contract. */
export function distinctProblems(problems: readonly Problem[]): Problem[] {
  const distinct = new Map(problems.map((problem) => [JSON.stringify(problem), problem]));
  const files = [...new Set(problems.map(({ file }) => file))];
  return [...distinct.values()].sort(
    (a, b) => files.indexOf(a.file) - files.indexOf(b.file) || (a.line ?? 0) - (b.line ?? 0),
  );
}

export function refusal(problems: Problem | readonly Problem[]): LoadError {
  return new LoadError("invalid_contract", distinctProblems([problems].flat()));
}

/** For going on after a refusal, so that one load reports everything. Other errors are thrown on. */
export function problemsOf(error: unknown): readonly Problem[] {
  if (error instanceof LoadError) return error.problems;
  throw error;
}

import { WeirError } from "./weir-error.js";

/** Something wrong at a place in a file that a person wrote. Lines and columns count from 1. */
export interface Problem {
  readonly file: string;
  readonly line?: number;
  readonly column?: number;
  readonly message: string;
}

export function formatProblem({ file, line, column, message }: Problem): string {
  return `${[file, line, column].filter((part) => part !== undefined).join(":")}  ${message}`;
}

/** Each problem once, in the order of files and lines: a shared schema's is found by every contract. */
export function distinctProblems(problems: readonly Problem[]): Problem[] {
  const distinct = new Map(problems.map((problem) => [JSON.stringify(problem), problem]));
  const files = [...new Set(problems.map(({ file }) => file))];
  return [...distinct.values()].sort(
    (a, b) => files.indexOf(a.file) - files.indexOf(b.file) || (a.line ?? 0) - (b.line ?? 0),
  );
}

/** A contract or configuration was refused. It lists every problem found, one to a line. */
export class LoadError extends WeirError {
  override readonly name = "LoadError";
  readonly problems: readonly Problem[];

  constructor(code: "invalid_contract" | "invalid_config", problems: readonly Problem[]) {
    super(code, problems.map(formatProblem).join("\n"));
    this.problems = problems;
  }
}

import { WeirError } from "../errors/weir-error.js";
import { formatPath, type PathSegment } from "../value/path.js";

export interface SchemaProblem {
  /** The document, spelt as it was in the options. */
  readonly uri: string;
  readonly path: PathSegment[];
  /** The fault is in the path's last key, and not in its value. */
  readonly atKey?: boolean;
  readonly message: string;
}

/** A schema cannot be enforced. */
export class SchemaError extends WeirError {
  override readonly name = "SchemaError";
  readonly problems: readonly SchemaProblem[];

  constructor(problems: readonly SchemaProblem[]) {
    super("invalid_contract", problems.map(describe).join("\n"));
    this.problems = problems;
  }
}

function describe({ uri, path, message }: SchemaProblem): string {
  return `${uri} ${formatPath(path)}: ${message}`.trimStart();
}

import { WeirError } from "../errors/weir-error.js";
import type { PathSegment } from "../value/path.js";

export interface PolicyFault {
  /** Among the route's options. */
  readonly at: readonly PathSegment[];
  readonly message: string;
  readonly atKey?: boolean;
  /** Inside an expression. */
  readonly offset?: number | undefined;
}

/** Options of a route that its contracts do not allow. A configuration turns their places into lines. */
export class PolicyError extends WeirError {
  readonly faults: readonly PolicyFault[];

  constructor(faults: readonly PolicyFault[]) {
    super("invalid_config", faults.map(({ message }) => message).join("\n"));
    this.faults = faults;
  }
}

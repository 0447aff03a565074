/** Bounds on the work that one message can cause. Past the first two, a violation has the code `limit`. */
export interface Limits {
  readonly maxBytes: number;
  readonly maxDepth: number;
  /** Violations reported for one message. */
  readonly maxErrors: number;
}

export const DEFAULT_LIMITS: Limits = { maxBytes: 16 * 1024 * 1024, maxDepth: 256, maxErrors: 100 };

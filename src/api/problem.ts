import { STATUS_CODES } from "node:http";
import { LoadError } from "../errors/load-error.js";
import { type ErrorCode, WeirError } from "../errors/weir-error.js";
import type { Log } from "../telemetry/log.js";
import type { ProblemDetails, SourceProblem } from "./shapes/basics.js";

export const PROBLEM_TYPE = "application/problem+json";

const STATUSES = {
  invalid_request: 400,
  unauthorized: 401,
  forbidden: 403,
  not_found: 404,
  method_not_allowed: 405,
  conflict: 409,
  read_only: 409,
  too_large: 413,
  unsupported_media_type: 415,
  invalid_contract: 422,
  invalid_input: 422,
  against_policy: 422,
  incompatible: 422,
  too_costly: 422,
  too_many_requests: 429,
  internal: 500,
  unavailable: 503,
} as const;
export type ProblemCode = keyof typeof STATUSES;

export const statusOf = (code: ProblemCode): number => STATUSES[code];

/** A broker or store that is missing, or refuses Weir, is no fault of the caller's. */
const CODES: Readonly<Record<ErrorCode, ProblemCode>> = {
  invalid_contract: "invalid_contract",
  invalid_input: "invalid_input",
  invalid_config: "conflict",
  would_lose_data: "conflict",
  not_found: "unavailable",
  unavailable: "unavailable",
  authentication_failed: "unavailable",
  permission_denied: "unavailable",
};

/** Ends a request with an error that its caller may read. */
export class Refusal extends Error {
  readonly code: ProblemCode;
  readonly problems: SourceProblem[] | undefined;

  constructor(code: ProblemCode, detail: string, problems?: SourceProblem[]) {
    super(detail);
    this.code = code;
    this.problems = problems;
  }

  get details(): ProblemDetails & { code: ProblemCode } {
    const { code, message: detail, problems } = this;
    const status = statusOf(code);
    const title = STATUS_CODES[status] ?? "";
    return { type: "about:blank", title, status, code, detail, ...(problems && { problems }) };
  }
}

export function refusalOfProblems(code: ProblemCode, problems: SourceProblem[]): Refusal {
  const more = problems.length > 1 ? ` (and ${problems.length - 1} more)` : "";
  return new Refusal(code, `${problems[0]?.message}${more}`, problems);
}

/** Undefined for a fault of Weir's own, whose text is not for callers. */
export function refusalOf(error: unknown): Refusal | undefined {
  if (error instanceof Refusal) return error;
  if (error instanceof LoadError) return refusalOfProblems(CODES[error.code], [...error.problems]);
  return error instanceof WeirError ? new Refusal(CODES[error.code], error.message) : undefined;
}

/** Logs the cause, and tells the caller only that there is one. */
export function refusalOfBug(error: unknown, url: string, log: Log): Refusal {
  const { stack } = error as Error;
  log.sample(`request ${url}`, "error", () => ["a request failed, and this is a bug", { url, stack }]);
  return new Refusal("internal", "Weir failed, and this is a bug. Its log has the cause");
}

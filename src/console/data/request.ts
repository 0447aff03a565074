import type { Page, ProblemDetails, SourceProblem } from "../../api/shapes/basics.js";
import { address, type Query } from "./address.js";
import { inTab } from "./storage.js";

/** Relative, so that the console works under a proxy's prefix. */
export const API = "api/v1/";

export class RequestError extends Error {
  constructor(
    /** 0 when no answer came. */
    readonly status: number,
    message: string,
    readonly problems: readonly SourceProblem[] = [],
  ) {
    super(message);
  }

  /** A proxy answers 502 or 504 in place of a server that is gone. */
  get unreachable(): boolean {
    return [0, 502, 504].includes(this.status);
  }
}

export const asRequestError = (error: unknown): RequestError =>
  error instanceof RequestError ? error : new RequestError(0, "Weir does not answer.");

export interface Sending {
  readonly method?: string;
  readonly text?: string;
  readonly signal?: AbortSignal;
  readonly token?: string | null;
}

export function send(path: string, sending: Sending = {}): Promise<Response> {
  const { text, method = text === undefined ? "GET" : "POST", signal, token = inTab.get("token") } = sending;
  const headers = {
    ...(text !== undefined && { "content-type": "application/json" }),
    ...(token !== null && { authorization: `Bearer ${token}` }),
  };
  return fetch(API + path, { method, headers, body: text, signal, cache: "no-store" });
}

export async function request<Answer>(path: string, sending?: Sending): Promise<Answer> {
  const response = await send(path, sending);
  const { ok, status } = response;
  const text = await response.text();
  let answer: unknown;
  try {
    answer = JSON.parse(text);
  } catch {
    throw new RequestError(status, `The answer (HTTP ${status}) is not Weir's. Is a proxy in between?`);
  }
  if (ok) return answer as Answer;
  const problem = answer as Partial<ProblemDetails> | null;
  const cause = problem?.detail ? `${problem.title}: ${problem.detail}` : `Weir answered HTTP ${status}.`;
  throw new RequestError(status, cause, problem?.problems);
}

export const write = <Answer>(method: "POST" | "PUT", path: string, body?: unknown): Promise<Answer> =>
  request(path, { method, text: JSON.stringify(body) });

export async function everyItem<Item>(path: readonly string[], query: Query, signal: AbortSignal) {
  const items: Item[] = [];
  let cursor: string | null = null;
  do {
    const page: Page<Item> = await request(address(path, { ...query, limit: 200, cursor }), { signal });
    items.push(...page.items);
    cursor = page.next;
  } while (cursor !== null);
  return items;
}

import type { z } from "zod";
import type { Caller } from "./caller.js";
import type { ProblemCode } from "./problem.js";
import type { Services } from "./services.js";

export const API_ROOT = "/api/v1";

export interface Call<Params, Query, Body> {
  readonly params: Params;
  readonly query: Query;
  readonly body: Body;
  /** The body as it came. Only as text do its big numbers reach another process. */
  readonly bodyText: string;
  readonly caller: Caller;
  /** Fires when the caller hangs up, or the process stops. */
  readonly signal: AbortSignal;
}

/** One description gives the check of a request, its access rule and its part of the OpenAPI document. */
export interface Endpoint<Params = unknown, Query = unknown, Body = unknown, Answer = unknown> {
  /** The `operationId`. */
  readonly id: string;
  readonly method: "GET" | "POST" | "PUT";
  /** Under `/api/v1`, with parameters as `:name`. */
  readonly path: string;
  readonly summary: string;
  readonly role: Caller["role"];
  /** `weir route` uses it, which needs no token on the process's own machine while no token is set. */
  readonly steers?: boolean;
  /** No rate limit applies: a pod's pre-stop hook must always get through. */
  readonly unlimited?: boolean;
  readonly params?: z.ZodType<Params>;
  readonly query?: z.ZodType<Query>;
  readonly body?: z.ZodType<Body>;
  /** It takes a body of this size even where the configuration allows less. */
  readonly bodyBytes?: number;
  readonly answer: z.ZodType<Answer>;
  /** It may answer undefined, which is sent as 204. */
  readonly mayBeUnchanged?: boolean;
  /** How it can fail, beside the ways in which any request can. */
  readonly refusals?: readonly ProblemCode[];
  handle(
    call: Call<Params, Query, Body>,
    services: Services,
  ): NoInfer<Answer> | Promise<NoInfer<Answer> | undefined>;
}

export interface EndpointGroup {
  readonly name: string;
  readonly endpoints: readonly Endpoint[];
}

export const endpoint = <Params, Query, Body, Answer>(
  described: Endpoint<Params, Query, Body, Answer>,
): Endpoint => described;

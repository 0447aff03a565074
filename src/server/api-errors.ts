// Every failure as problem+json.

import type { FastifyError, FastifyInstance, FastifyReply } from "fastify";
import { Refusal, refusalOf } from "../api/problem.js";
import type { Log } from "../telemetry/log.js";
import { truncate } from "../value/text.js";

export const PROBLEM_TYPE = "application/problem+json";
const METHODS = ["GET", "HEAD", "POST", "PUT"] as const;

export function sendRefusal(reply: FastifyReply, refusal: Refusal): void {
  const { details } = refusal;
  // Basic makes a browser ask for the token, so no page need be open to all. Only the page asks, and only once.
  const scheme = reply.request.routeOptions.config?.isPage ? "Basic" : "Bearer";
  if (refusal.code === "unauthorized") reply.header("www-authenticate", `${scheme} realm="Weir"`);
  reply.code(details.status).type(PROBLEM_TYPE).send(JSON.stringify(details));
}

export function answerErrors(app: FastifyInstance, log: Log): void {
  app.setErrorHandler((error: FastifyError, request, reply) => {
    const refusal = refusalOf(error) ?? refusalOfRequest(error, request.routeOptions.bodyLimit);
    if (refusal) return sendRefusal(reply, refusal);
    const { url = "" } = request.routeOptions;
    log.sample(`request ${url}`, "error", () => [
      "a request failed, and this is a bug",
      { url, stack: error.stack },
    ]);
    return sendRefusal(
      reply,
      new Refusal("internal", "Weir failed, and this is a bug. Its log has the cause"),
    );
  });

  app.setNotFoundHandler(({ url }, reply) => {
    const allowed = METHODS.filter((method) => app.findRoute({ method, url }));
    if (allowed.length === 0) throw new Refusal("not_found", "no such path. /api/v1/openapi.json lists them");
    reply.header("allow", allowed.join(", "));
    throw new Refusal("method_not_allowed", `this path takes ${allowed.join(", ")}`);
  });
}

function refusalOfRequest(error: FastifyError, bodyLimit: number): Refusal | undefined {
  const { validation, validationContext, statusCode = 500 } = error;
  if (validation) {
    const part = validationContext === "querystring" ? "query" : validationContext;
    const faults = validation.slice(0, 3).map(({ instancePath, message = "" }) => {
      return truncate(`${part}${instancePath.replace(/\/$/, "").replaceAll("/", ".")}: ${message}`, 200);
    });
    return new Refusal("invalid_request", faults.join("; "));
  }
  if (statusCode === 413) return new Refusal("too_large", `the body is larger than ${bodyLimit} bytes`);
  if (statusCode === 415) return new Refusal("unsupported_media_type", "the body must be application/json");
  return statusCode < 500 ? new Refusal("invalid_request", "the request could not be read") : undefined;
}

// Every failure as problem+json.

import type { FastifyError, FastifyInstance, FastifyReply } from "fastify";
import { PROBLEM_TYPE, Refusal, refusalOf, refusalOfBug } from "../api/problem.js";
import type { Log } from "../telemetry/log.js";
import { truncate } from "../value/text.js";

const METHODS = ["GET", "HEAD", "POST", "PUT"] as const;

export function sendRefusal(reply: FastifyReply, { details }: Refusal): void {
  reply.code(details.status).type(PROBLEM_TYPE).send(JSON.stringify(details));
}

export function answerErrors(app: FastifyInstance, log: Log): void {
  app.setErrorHandler((error: FastifyError, request, reply) => {
    const { url = "", bodyLimit } = request.routeOptions;
    sendRefusal(
      reply,
      refusalOf(error) ?? refusalOfRequest(error, bodyLimit) ?? refusalOfBug(error, url, log),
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

import { STATUS_CODES } from "node:http";
import swagger from "@fastify/swagger";
import type { FastifyInstance, FastifySchema } from "fastify";
import { jsonSchemaTransform, jsonSchemaTransformObject } from "fastify-type-provider-zod";
import { z } from "zod";
import { API_ROOT, type Endpoint } from "../api/endpoint.js";
import { PROBLEM_TYPE, type ProblemCode, statusOf } from "../api/problem.js";
import { problem } from "../api/shapes/basics.js";

const OF_ANY_REQUEST: ProblemCode[] = [
  "invalid_request",
  "unauthorized",
  "forbidden",
  "too_many_requests",
  "unavailable",
];
const OF_A_BODY: ProblemCode[] = ["too_large", "unsupported_media_type"];

const answerOf = (status: number, type: string, schema: z.ZodType) =>
  [status, { description: STATUS_CODES[status], content: { [type]: { schema } } }] as const;

export function schemaOf(endpoint: Endpoint, group: string): FastifySchema {
  const { id, method, summary, role, params, query, body, answer, refusals = [] } = endpoint;
  const codes = [
    ...OF_ANY_REQUEST,
    ...(method === "GET" ? [] : OF_A_BODY),
    ...(params ? ["not_found" as const] : []),
    ...refusals,
  ];
  return {
    ...{ operationId: id, summary, tags: [group], description: `Takes the ${role} role.` },
    ...(params && { params }),
    ...(query && { querystring: query }),
    ...(body && { body }),
    response: Object.fromEntries([
      answerOf(200, "application/json", answer),
      ...(endpoint.mayBeUnchanged ? [[204, z.undefined().describe("Nothing has changed.")]] : []),
      [431, z.undefined().describe("The address and the headers take more than 16 KiB.")],
      ...codes.map((code) => answerOf(statusOf(code), PROBLEM_TYPE, problem)),
    ]),
  };
}

/** zod leaves out the examples of a schema that has a bounded list in it. */
const withExample: typeof jsonSchemaTransform = (described) => {
  const { schema, url } = jsonSchemaTransform(described);
  const examples = described.route.config?.endpoint?.body?.meta()?.examples;
  return { url, schema: examples ? { ...schema, body: { ...(schema.body as object), examples } } : schema };
};

/** It describes the routes that are added after it, and does so at the first request for it. */
export async function serveOpenApi(app: FastifyInstance, version: string): Promise<void> {
  await app.register(swagger, {
    openapi: {
      openapi: "3.1.0",
      info: {
        title: "Weir",
        version,
        description: "Contracts, validation, routes, dead letters and quality.",
      },
      components: { securitySchemes: { token: { type: "http", scheme: "bearer" } } },
      security: [{ token: [] }],
    },
    transform: withExample,
    transformObject: jsonSchemaTransformObject,
  });
  app.get(`${API_ROOT}/openapi.json`, { schema: { hide: true } }, async () => app.swagger());
}

// The API and the console, on fastify. This module loads at the first request that needs it.

import Fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest } from "fastify";
import { serializerCompiler, validatorCompiler } from "fastify-type-provider-zod";
import type { Caller } from "../api/caller.js";
import { API_ROOT } from "../api/endpoint.js";
import { GROUPS } from "../api/endpoints/index.js";
import { Refusal } from "../api/problem.js";
import type { Services } from "../api/services.js";
import { BODY_DEPTH } from "../api/shapes/basics.js";
import { decodeJson, Undecodable } from "../codec/json.js";
import { answerErrors, sendRefusal } from "./api-errors.js";
import { serveConsole } from "./console-files.js";
import type { Asked, Gate } from "./gate.js";
import { schemaOf, serveOpenApi } from "./openapi.js";
import { hangUpOf } from "./respond.js";

declare module "fastify" {
  interface FastifyContextConfig extends Asked {}
  interface FastifyRequest {
    caller: Caller;
    bodyText: string;
  }
}

export async function createApp(services: Services, gate: Gate): Promise<FastifyInstance> {
  const app = Fastify({
    bodyLimit: gate.options.max_bytes,
    // Given this way, fastify does not load the compilers of its own.
    schemaController: {
      compilersFactory: {
        buildValidator: () => validatorCompiler,
        buildSerializer: () => serializerCompiler,
      } as never,
    },
    routerOptions: { maxParamLength: 4096 },
    frameworkErrors: (_error, _request, reply) =>
      sendRefusal(reply, new Refusal("invalid_request", "this is not a path")),
  });
  app.decorateRequest("caller").decorateRequest("bodyText", "");
  // One hook for every path, known or not, so that no route can be added without it.
  app.addHook("onRequest", async (request, reply) => {
    request.caller = gate.admit(request.raw, reply.raw, request.routeOptions.config);
  });
  readBodies(app);
  answerErrors(app, services.host.telemetry.log);
  await serveOpenApi(app, services.version);
  await serveConsole(app);
  for (const { name, endpoints } of GROUPS) {
    for (const endpoint of endpoints) {
      app.route({
        method: endpoint.method,
        url: API_ROOT + endpoint.path,
        schema: schemaOf(endpoint, name),
        config: { endpoint },
        bodyLimit: Math.max(endpoint.bodyBytes ?? 0, gate.options.max_bytes),
        handler: async (request, reply) =>
          (await endpoint.handle(callOf(request, reply), services)) ?? reply.code(204).send(),
      });
    }
  }
  await app.ready();
  return app;
}

/** With the routes' own reader, which bounds the depth, keeps big numbers and never quotes the text. */
function readBodies(app: FastifyInstance): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser(
    "application/json",
    { parseAs: "buffer" },
    async (request: FastifyRequest, bytes: Buffer) => {
      if (bytes.length === 0) return undefined;
      const value = decodeJson(bytes, { maxBytes: bytes.length, maxDepth: BODY_DEPTH, maxErrors: 1 });
      if (value instanceof Undecodable)
        throw new Refusal("invalid_request", value.finding.message.replace("the message", "the body"));
      request.bodyText = bytes.toString();
      return value;
    },
  );
}

function callOf({ params, query, body, bodyText, caller }: FastifyRequest, reply: FastifyReply) {
  return { params, query, body, bodyText, caller, signal: hangUpOf(reply.raw) };
}

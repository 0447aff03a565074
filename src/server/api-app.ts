// The API and the console, on fastify. This module loads at the first request for either.

import rateLimit from "@fastify/rate-limit";
import Fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest } from "fastify";
import { serializerCompiler, validatorCompiler } from "fastify-type-provider-zod";
import { type Caller, requireWriter } from "../api/caller.js";
import type { Endpoint } from "../api/endpoint.js";
import { GROUPS } from "../api/endpoints/index.js";
import type { Host } from "../api/host.js";
import { Refusal } from "../api/problem.js";
import { Services } from "../api/services.js";
import { BODY_DEPTH } from "../api/shapes/basics.js";
import { decodeJson, Undecodable } from "../codec/json.js";
import type { ApiOptions } from "../config/api-options.js";
import type { Access } from "./access.js";
import { answerErrors, sendRefusal } from "./api-errors.js";
import { serveConsole } from "./console-files.js";
import { API_ROOT, schemaOf, serveOpenApi } from "./openapi.js";

declare module "fastify" {
  interface FastifyContextConfig {
    isPage?: boolean;
    endpoint?: Endpoint;
  }
  interface FastifyRequest {
    admission: Caller | Refusal;
    bodyText: string;
  }
}

const HEADERS = {
  "cache-control": "no-store",
  "content-security-policy": "default-src 'none'; frame-ancestors 'none'",
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-resource-policy": "same-origin",
  "referrer-policy": "same-origin",
  "x-content-type-options": "nosniff",
};

export interface Gate {
  readonly access: Access;
  readonly options: ApiOptions;
  readonly onLoopback: boolean;
}

export async function createApp(host: Host, gate: Gate): Promise<FastifyInstance> {
  const services = new Services(host);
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
  app.addHook("onClose", () => services.close());
  await guard(app, gate);
  readBodies(app);
  answerErrors(app, host.telemetry.log);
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

/** One hook for every path, known or not, so that no route can be added without it. It runs before a body is read. */
async function guard(app: FastifyInstance, { access, options, onLoopback }: Gate): Promise<void> {
  await app.register(rateLimit, { global: false });
  const count = app.createRateLimit({
    max: options.requests_per_minute,
    timeWindow: 60_000,
    // Refused requests are counted apart, so that they cannot use up a real caller's share.
    keyGenerator: ({ admission, ip }) =>
      admission instanceof Refusal ? `refused ${ip}` : `caller ${admission.name}`,
  });
  app.decorateRequest("admission").decorateRequest("bodyText", "");
  app.addHook("onRequest", async (request, reply) => {
    const { isPage, endpoint } = request.routeOptions.config;
    reply.headers(HEADERS);
    const admission = access.admit(request.raw, { isPage, steers: endpoint?.steers }, onLoopback);
    request.admission = admission;
    const rate = endpoint?.unlimited && !(admission instanceof Refusal) ? undefined : await count(request);
    if (rate && !rate.isAllowed && rate.isExceeded) {
      reply.header("retry-after", rate.ttlInSeconds);
      throw new Refusal("too_many_requests", `more than ${rate.max} requests came in a minute`);
    }
    if (admission instanceof Refusal) throw admission;
    if (endpoint?.role === "write") requireWriter(admission);
  });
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

function callOf({ params, query, body, bodyText, admission }: FastifyRequest, reply: FastifyReply) {
  const gone = new AbortController();
  reply.raw.once("close", () => gone.abort());
  return { params, query, body, bodyText, caller: admission as Caller, signal: gone.signal };
}

// The way into the API. `weir route` is answered here, since fastify would add 10 MiB to a sidecar that is only steered.

import type { IncomingMessage, ServerResponse } from "node:http";
import { parse } from "node:querystring";
import type { FastifyInstance } from "fastify";
import { API_ROOT, type Endpoint } from "../api/endpoint.js";
import { routes } from "../api/endpoints/routes.js";
import type { Host } from "../api/host.js";
import { PROBLEM_TYPE, refusalOf, refusalOfBug } from "../api/problem.js";
import { Services } from "../api/services.js";
import type { Gate } from "./gate.js";
import { hangUpOf } from "./respond.js";

const STEERING = routes.endpoints
  .filter(({ steers }) => steers)
  .map((endpoint) => {
    const path = API_ROOT + endpoint.path.replace(/:(\w+)/g, "(?<$1>[\\w.-]+)");
    return { endpoint, pattern: new RegExp(`^${path}(?:\\?(?<search>.*))?$`) };
  });

interface Steering {
  readonly endpoint: Endpoint;
  readonly params: unknown;
  readonly query: unknown;
}

export class Api {
  readonly #services: Services;
  readonly #gate: Gate;
  #app: Promise<FastifyInstance> | undefined;

  constructor(host: Host, gate: Gate) {
    this.#services = new Services(host);
    this.#gate = gate;
  }

  async serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const steering = steeringIn(request);
    if (steering) return this.#steer(steering, request, response);
    this.#app ??= import("./api-app.js").then(({ createApp }) => createApp(this.#services, this.#gate));
    (await this.#app).routing(request, response);
  }

  async close(): Promise<void> {
    await Promise.allSettled([this.#app?.then((app) => app.close()), this.#services.close()]);
  }

  async #steer({ endpoint, ...given }: Steering, request: IncomingMessage, response: ServerResponse) {
    function send(status: number, type: string, body: unknown): void {
      response.writeHead(status, { "content-type": `${type}; charset=utf-8` }).end(JSON.stringify(body));
    }
    try {
      const caller = this.#gate.admit(request, response, { endpoint });
      const call = { ...given, body: undefined, bodyText: "", caller, signal: hangUpOf(response) };
      send(200, "application/json", endpoint.answer.parse(await endpoint.handle(call, this.#services)));
    } catch (error) {
      const { log } = this.#services.host.telemetry;
      const { details } = refusalOf(error) ?? refusalOfBug(error, API_ROOT + endpoint.path, log);
      send(details.status, PROBLEM_TYPE, details);
    }
  }
}

/** Only a well-formed request without a body. Any other goes to fastify, which says what is wrong with it. */
function steeringIn({ method, url = "", headers }: IncomingMessage): Steering | undefined {
  if (headers["transfer-encoding"] || Number(headers["content-length"] ?? 0) > 0) return undefined;
  for (const { endpoint, pattern } of STEERING) {
    const match = endpoint.method === method && pattern.exec(url);
    if (!match) continue;
    const { search = "", ...named } = match.groups ?? {};
    const [params, query] = [endpoint.params?.safeParse(named), endpoint.query?.safeParse(parse(search))];
    if (!params?.error && !query?.error) return { endpoint, params: params?.data, query: query?.data };
  }
  return undefined;
}

import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { messageOf, WeirError } from "../errors/weir-error.js";
import type { Telemetry } from "../telemetry/telemetry.js";
import type { RequestHandler } from "../transport/transport.js";
import { respond } from "./respond.js";
import { ROUTES_PATH, type Steering, serveRouteApi } from "./route-api.js";

/** Time for the last answers to leave before their connections are cut. */
const CLOSE_MS = 1000;
const OK = { status: "ok" };

export interface Served extends Steering {
  readonly telemetry: Telemetry;
  readonly stuckAfterMs: number;
  /** The paths of `listen:` sources. */
  readonly listenPaths: readonly string[];
  readonly isStopping: () => boolean;
}

/** Weir's one port: metrics, health, the route API, and `listen:` sources. */
export class HttpServer {
  readonly #handlers = new Map<string, RequestHandler>();
  readonly #server = createServer();

  readonly listen = (path: string, handler: RequestHandler): (() => void) => {
    this.#handlers.set(path, handler);
    return () => this.#handlers.delete(path);
  };

  /** Gives the address that it serves on, as a URL. */
  async start({ host, port }: { host: string; port: number }, served: Served): Promise<string> {
    this.#server.on("request", (request, response) => {
      this.#serve(request, response, served).catch((error: unknown) => {
        served.telemetry.log.write("error", `a request failed: ${messageOf(error)}`);
        response.destroy();
      });
    });
    try {
      await once(this.#server.listen(port, host), "listening");
    } catch (cause) {
      const taken = (cause as NodeJS.ErrnoException).code === "EADDRINUSE";
      const why = taken ? "the port is in use. Choose another with --port or http.port" : messageOf(cause);
      throw new WeirError("invalid_config", `cannot serve metrics on ${host}:${port}: ${why}`, { cause });
    }
    return `http://${host.includes(":") ? `[${host}]` : host}:${(this.#server.address() as AddressInfo).port}`;
  }

  async close(): Promise<void> {
    const cut = setTimeout(() => this.#server.closeAllConnections(), CLOSE_MS);
    await new Promise((resolve) => this.#server.close(resolve));
    clearTimeout(cut);
  }

  async #serve(request: IncomingMessage, response: ServerResponse, served: Served): Promise<void> {
    const target = `http://weir${request.url}`;
    if (!URL.canParse(target)) return respond(response, 400, { error: "this is not a path" });
    const url = new URL(target);
    const path = url.pathname;
    const routes = served.routes.map(({ route }) => route);

    const handler = this.#handlers.get(path);
    if (handler) return handler(request, response);
    if (served.listenPaths.includes(path)) {
      response.setHeader("retry-after", "1");
      return respond(response, 503, { error: "the route is not taking messages now" });
    }
    if (path.startsWith(ROUTES_PATH)) return serveRouteApi(request, response, url, served);
    if (path === "/metrics") {
      const { contentType, text } = await served.telemetry.render(routes);
      response.writeHead(200, { "content-type": contentType }).end(text);
    } else if (path === "/healthz") {
      const stuck = routes.filter((route) => route.isStuck(served.stuckAfterMs)).map(({ name }) => name);
      respond(
        response,
        stuck.length > 0 ? 503 : 200,
        stuck.length > 0 ? { status: "stuck", routes: stuck } : OK,
      );
    } else if (path === "/readyz") {
      // No broker is asked: its outage must not take the application's pod out of its Service.
      respond(response, served.isStopping() ? 503 : 200, served.isStopping() ? { status: "stopping" } : OK);
    } else respond(response, 404, { error: "no such path. Try /metrics, /healthz or /readyz" });
  }
}

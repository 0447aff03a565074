import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import type { Host, Pipelines } from "../api/host.js";
import type { Config } from "../config/config.js";
import { messageOf, WeirError } from "../errors/weir-error.js";
import type { Route } from "../route/route.js";
import type { RequestHandler } from "../transport/transport.js";
import type { Access } from "./access.js";
import type { Api } from "./api.js";
import { Gate } from "./gate.js";
import { respond } from "./respond.js";

/** Time for the last answers to leave before their connections are cut. */
const CLOSE_MS = 1000;
const OK = { status: "ok" };

export interface Served extends Host {
  readonly access: Access;
  /** A pipeline's route has metrics, and no bearing on the process's health. */
  readonly pipelines?: (Pipelines & { readonly routes: readonly Route[] }) | undefined;
  readonly stuckAfterMs: number;
  /** The paths of `listen:` sources. */
  readonly listenPaths: readonly string[];
  readonly isStopping: () => boolean;
}

/** Weir's one port: metrics, health and `listen:` sources, and behind them the API and the console. */
export class HttpServer {
  readonly #handlers = new Map<string, RequestHandler>();
  readonly #server = createServer();
  #api: Promise<Api> | undefined;

  readonly listen = (path: string, handler: RequestHandler): (() => void) => {
    this.#handlers.set(path, handler);
    return () => this.#handlers.delete(path);
  };

  /** Gives the address that it serves on, as a URL. */
  async start(options: Config["http"], served: Served): Promise<string> {
    const { host, port } = options;
    this.#server.on("request", (request, response) => {
      this.#serve(request, response, served, options).catch((error: unknown) => {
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
    await this.#api?.then((api) => api.close()).catch(() => {});
  }

  /** No other machine can connect. */
  get onLoopback(): boolean {
    return /^(127\.|::1$|::ffff:127\.)/.test((this.#server.address() as AddressInfo | null)?.address ?? "");
  }

  async #serve(
    request: IncomingMessage,
    response: ServerResponse,
    served: Served,
    { api }: Config["http"],
  ): Promise<void> {
    const target = `http://weir${request.url}`;
    if (!URL.canParse(target)) return respond(response, 400, { error: "this is not a path" });
    const path = new URL(target).pathname;
    const routes = served.routes.map(({ route }) => route);

    const handler = this.#handlers.get(path);
    if (handler) return handler(request, response);
    if (served.listenPaths.includes(path)) {
      response.setHeader("retry-after", "1");
      return respond(response, 503, { error: "the route is not taking messages now" });
    }
    if (path === "/metrics") {
      const { contentType, text } = await served.telemetry.render([
        ...routes,
        ...(served.pipelines?.routes ?? []),
      ]);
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
    } else {
      // Most sidecars are never asked, and the API would add to their start and their memory.
      this.#api ??= import("./api.js").then(
        ({ Api }) => new Api(served, new Gate(served.access, api, this.onLoopback)),
      );
      await (await this.#api).serve(request, response);
    }
  }
}

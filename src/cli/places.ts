// Turns `--route NAME`, or an address on the command line, into something to read or write.

import { dirname } from "node:path";
import { Addresses, type Resolved } from "../config/addresses.js";
import { Checker } from "../config/checker.js";
import { type Config, checkConfig, loadConfig } from "../config/config.js";
import type { RouteConfig } from "../config/route-config.js";
import { didYouMean } from "../errors/suggest.js";
import { WeirError } from "../errors/weir-error.js";
import type { Sink, Source } from "../transport/ports.js";
import { rabbitmqExchange } from "../transport/rabbitmq/index.js";
import type {
  Role,
  Side,
  Span,
  Transport,
  TransportContext,
  TransportEvents,
} from "../transport/transport.js";
import { isJsonObject } from "../value/json-value.js";
import { tell } from "./command.js";
import { configFileIn } from "./config-file-in.js";
import { commandLine, sectionsOf } from "./configure.js";
import type { PlaceFlags } from "./flags.js";
import { sharesOf } from "./parameters.js";

/** One letter before a colon is a Windows drive. */
const HAS_SCHEME = /^[a-z][\w+-]+:/i;

/** An endpoint, with all that its transport is to be told but the events. */
export interface Place<Port> extends Resolved<Port> {
  readonly context: Omit<TransportContext, "events">;
}

/** What has no scheme is a file. */
export const asAddress = (text: string): string => (HAS_SCHEME.test(text) ? text : `file:${text}`);

export class Places {
  /** The configuration, with the flags' connections in place of its own. Without a file, it has the defaults. */
  readonly config: Config;
  /** The configuration's file, if there is one. */
  readonly file: string | undefined;
  /** The route or pipeline that `--route` names. */
  readonly route: RouteConfig | undefined;
  readonly routes: readonly RouteConfig[];
  readonly #connection: string | undefined;

  /** `ignoreFile` leaves this folder's weir.yaml unread, unless a flag asks for it. `isLook` is a pipeline's. */
  static async of(flags: PlaceFlags, { ignoreFile = false, isLook = false } = {}): Promise<Places> {
    const file = flags.config ?? (ignoreFile && flags.route === undefined ? undefined : configFileIn("."));
    // A flag replaces its whole section, so that the file's password goes to no other server.
    const sections = sectionsOf(flags);
    const override = (value: unknown): void => {
      if (isJsonObject(value)) Object.assign(value, sections);
    };
    // The flags are checked alone first, so that a fault of theirs is not blamed on the file.
    const bare = checkConfig({ ...sections }, commandLine(sections), ".");
    const wanted = flags.route === undefined ? undefined : [flags.route];
    const loaded = file === undefined ? bare : await loadConfig(file, process.env, override, wanted);
    const config = { ...loaded, unset: new Map([...loaded.unset].filter(([key]) => !(key in sections))) };
    const named = config.pipelines.filter(({ name }) => name === flags.route);
    const paramsOf = sharesOf(flags.param, named);
    const one = named[0]?.configure(config, { params: paramsOf(named[0]), isLook });
    return new Places(
      one ?? config,
      file,
      one?.routes ?? [...config.routes, ...readyPipelines(config)],
      flags,
    );
  }

  private constructor(
    config: Config,
    file: string | undefined,
    routes: readonly RouteConfig[],
    { route, connection }: PlaceFlags,
  ) {
    this.config = config;
    this.file = file;
    this.routes = routes;
    this.route = routes.find(({ name }) => name === route);
    this.#connection = connection;
    if (route === undefined || this.route) return;
    const names = [...config.routes, ...config.pipelines].map(({ name }) => name);
    throw new WeirError(
      "invalid_config",
      file === undefined
        ? "--route needs a weir.yaml, and there is none in this folder. Give --config FILE."
        : `${file} has no route named "${route}".${didYouMean(route, names) || ` It has: ${names.join(", ") || "none"}.`}`,
    );
  }

  static isFile = (address: string): boolean => asAddress(address).startsWith("file:");

  /** An address or a file's path to read. `options` are those of an address's long form. */
  source(address: string, options: object = {}): Place<Source> {
    // What may be looked at is for the transport's `look` to say, so only a tap is told that it is read-only.
    const readOnly = address.startsWith("rabbitmq-exchange:");
    return this.#resolve(address, options, "from", readOnly, (each) => each.source);
  }

  sink(address: string, options: object = {}): Place<Sink> {
    return this.#resolve(address, options, "to", false, (each) => each.sink);
  }

  /** What a route reads at `from`, or wrote to `to` or `dlq`, as a source. Undefined if it has none, or nothing reads there. */
  sourceOf(route: RouteConfig, role: Role): Place<Source> | undefined {
    const context = this.#context("from", route.wiring.context.folder, route);
    if (role === "from") return { ...route.from, context };
    const { transport, endpoint } = route.sinks.find((sink) => sink.role === role) ?? {};
    const side = transport?.source;
    if (!side || !endpoint) return undefined;
    return { transport, side, endpoint: { ...endpoint, options: side.options.parse({}) }, context };
  }

  /** A tap on an exchange of the broker that a route reads from. */
  tapBeside(route: RouteConfig, exchange: string, routingKeys: readonly string[]): Place<Source> {
    const transport = rabbitmqExchange as Transport;
    const side = transport.source as Side<Source, unknown, unknown>;
    const { scheme } = transport;
    const options = side.options.parse({ routing_keys: routingKeys });
    const endpoint = {
      ...route.from.endpoint,
      scheme,
      target: exchange,
      address: `${scheme}:${exchange}`,
      options,
    };
    return { transport, side, endpoint, context: this.#context("from", route.wiring.context.folder, route) };
  }

  sinkOf(route: RouteConfig, role: "to" | "dlq"): Place<Sink> | undefined {
    const sink = route.sinks.find((each) => each.role === role);
    return sink && { ...sink, context: this.#context(role, route.wiring.context.folder, route) };
  }

  #resolve<Port>(
    text: string,
    options: object,
    role: Role,
    readOnly: boolean,
    sideOf: (transport: Transport) => Side<Port, unknown, unknown> | undefined,
  ): Place<Port> {
    const address = asAddress(text);
    const isFile = Places.isFile(address);
    // A path on the command line starts here, and a connection's certificates at the configuration's folder.
    const folder = isFile || this.file === undefined ? "." : dirname(this.file);
    const connection = isFile ? undefined : this.#connection;
    const checker = new Checker(commandLine({}));
    const addresses = new Addresses(
      { ...this.config, routes: [], concepts: undefined },
      checker,
      this.config.unset,
    );
    const given = { ...options, address, ...(connection !== undefined && { connection }) };
    const resolved = addresses.resolve(given, [], { role, readOnly, folder }, sideOf);
    checker.refuseIfAny();
    return { ...(resolved as Resolved<Port>), context: this.#context(role, folder, this.route) };
  }

  #context(role: Role, folder: string, route: RouteConfig | undefined): Place<unknown>["context"] {
    const name = route?.name ?? "look";
    return {
      role,
      route: name,
      group: `${this.config.namespace}.${name}.look`,
      readOnly: role === "from",
      exactlyOnce: false,
      start: "earliest",
      untilIdle: true,
      ...(route?.wiring.context.params && { params: route.wiring.context.params }),
      folder,
      limits: this.config.limits,
      listen() {
        throw new WeirError("invalid_config", "a listen: address keeps no messages to look at.");
      },
    };
  }
}

/** Those that need no parameter and lack no variable. Another says what it lacks when `--route` names it. */
function readyPipelines(config: Config): RouteConfig[] {
  return config.pipelines.flatMap((pipeline) => {
    try {
      return pipeline.configure(config).routes;
    } catch (error) {
      if (error instanceof WeirError) return [];
      throw error;
    }
  });
}

/** A source on the place that leaves no trace, not yet open. */
export function lookAt(place: Place<Source>, span: Span, events: TransportEvents): Promise<Source> {
  const { side, endpoint, context } = place;
  if (side.look) return side.look(endpoint, { ...context, events }, span);
  throw new WeirError("invalid_config", `${endpoint.address} cannot be read without taking its messages.`);
}

/** Tells standard error of warnings, and of each outage once. */
export function terminalEvents(lag: TransportEvents["lag"] = () => {}): TransportEvents {
  let told: string | undefined;
  return {
    outage({ message }) {
      if (message !== told) tell(`waiting: ${message}`);
      told = message;
    },
    recovered() {
      told = undefined;
    },
    info: () => {},
    warning: (message) => void tell(`warning: ${message}`),
    lag,
  };
}

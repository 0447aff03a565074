import type { z } from "zod";
import type { Problem } from "../errors/load-error.js";
import { didYouMean } from "../errors/suggest.js";
import type { Endpoint, Role, RouteFacts, Side, Transport } from "../transport/transport.js";
import { TRANSPORTS } from "../transport/transports.js";
import type { Checker, Path } from "./checker.js";
import { CONNECTION_SECTIONS, type ConfigFile } from "./config-file.js";
import type { AddressOptions } from "./route-options.js";

const CONNECTION_FLAGS: Readonly<Record<string, string>> = {
  kafka: "--brokers",
  rabbitmq: "--amqp-url",
  postgres: "--postgres-url",
  sqlite: "--sqlite",
  s3: "--s3-endpoint",
};

/** The connections that lack a variable, by their joined path. Only what uses one is refused for it. */
export type UnsetConnections = ReadonlyMap<string, readonly Problem[]>;

export interface Resolved<Port> {
  readonly transport: Transport;
  readonly endpoint: Endpoint;
  readonly side: Side<Port, unknown, unknown>;
}

/** Turns a route's addresses into endpoints, each checked by its own transport. */
export class Addresses {
  readonly #file: ConfigFile;
  readonly #checker: Checker;
  readonly #unset: UnsetConnections;
  readonly #transports: readonly Transport[];
  /** Each is checked once, so that two endpoints are on one connection if they hold the same object. */
  readonly #connections = new Map<z.ZodType, Map<string, unknown>>();

  constructor(
    file: ConfigFile,
    checker: Checker,
    unset: UnsetConnections = new Map(),
    transports = TRANSPORTS,
  ) {
    this.#file = file;
    this.#checker = checker;
    this.#unset = unset;
    this.#transports = transports;
    for (const [section, options] of CONNECTION_SECTIONS) {
      if (Reflect.get(file, section) !== undefined && !unset.has(section))
        this.#checked(options, [section], Reflect.get(file, section));
    }
  }

  resolve<Port>(
    given: AddressOptions,
    at: Path,
    facts: RouteFacts,
    sideOf: (transport: Transport) => Side<Port, unknown, unknown> | undefined,
  ): Resolved<Port> | undefined {
    const { address, connection: name, ...rest } = typeof given === "string" ? { address: given } : given;
    const addressAt = typeof given === "string" ? at : [...at, "address"];
    const [, scheme = "", target = ""] = /^([a-z][\w+-]*):\s*(.*)$/is.exec(address.trim()) ?? [];
    const able = this.#transports.filter(sideOf);
    const transport = able.find((each) => each.scheme === scheme);
    const side = transport && sideOf(transport);
    if (!transport || !side) return this.#checker.report(addressAt, noSuchForm(facts.role, scheme, able));

    const options = this.#checker.check(side.options, rest, at);
    const connection = this.#connectionOf(transport, name, at);
    if (options === undefined || (transport.connection && connection === undefined)) return undefined;
    const printable = transport.printable?.(target) ?? `${scheme}:${target}`;
    const endpoint = { scheme, target, address: printable, options, connection };
    const refusal = side.refusal?.(endpoint, facts);
    if (refusal !== undefined) return this.#checker.report(addressAt, `${printable}: ${refusal}.`);
    return { transport, endpoint, side };
  }

  #connectionOf({ scheme, connection }: Transport, name: string | undefined, at: Path): unknown {
    const { connections } = this.#file;
    if (name !== undefined) {
      const place = [...at, "connection"];
      if (!connection) return this.#checker.report(place, `a ${scheme} address takes no connection.`);
      if (Object.hasOwn(connections, name)) {
        return this.#checked(connection.options, ["connections", name], connections[name]);
      }
      const hint = didYouMean(name, Object.keys(connections));
      return this.#checker.report(place, `there is no connection "${name}" under connections.${hint}`);
    }
    if (!connection) return undefined;
    const { section, options } = connection;
    const given: unknown = Reflect.get(this.#file, section);
    if (given !== undefined) return this.#checked(options, [section], given);
    if (connection.optional) return this.#checked(options, [section], {});
    const how = `add a \`${section}\` section to weir.yaml, or give ${CONNECTION_FLAGS[section]}`;
    return this.#checker.report(at, `a ${scheme} address needs a connection: ${how}.`);
  }

  #checked(options: z.ZodType, at: Path, given: unknown): unknown {
    const lacking = this.#unset.get(at.join());
    if (lacking) return this.#checker.add(lacking);
    const known = this.#connections.get(options) ?? new Map<string, unknown>();
    this.#connections.set(options, known);
    if (!known.has(at.join())) known.set(at.join(), this.#checker.check(options, given, at));
    return known.get(at.join());
  }
}

/** The address itself is not quoted, as it may hold a password. */
function noSuchForm(role: Role, scheme: string, able: readonly Transport[]): string {
  const hint =
    scheme === ""
      ? ""
      : didYouMean(
          scheme,
          able.map((transport) => transport.scheme),
        );
  return `${role} must be one of ${able.map(({ form }) => form).join(", ")}.${hint}`;
}

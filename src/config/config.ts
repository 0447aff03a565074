import { dirname, isAbsolute, join, resolve } from "node:path";
import type { Document } from "../document/document.js";
import { valueAt } from "../document/value-at.js";
import { didYouMean } from "../errors/suggest.js";
import { RegistryClient } from "../registry/client.js";
import { WriterSchemas } from "../registry/writer-schemas.js";
import { isStoreAddress, locateStore } from "../store/address.js";
import type { FileSourceOptions } from "../transport/file/options.js";
import { canBeFollowed } from "../transport/file/sides.js";
import { Addresses, type UnsetConnections } from "./addresses.js";
import { Checker } from "./checker.js";
import { type ConfigFile, configFile } from "./config-file.js";
import { feedersOf, refuseCycles } from "./cycles.js";
import type { Pipeline } from "./pipelines/pipeline.js";
import { fillIn, readConfigFile } from "./read-file.js";
import { type RouteConfig, readRoute } from "./route-config.js";
import type { Environment } from "./variables.js";

export interface Config extends Omit<ConfigFile, "routes" | "concepts"> {
  readonly document: Document;
  /** Where relative paths start. */
  readonly folder: string;
  readonly concepts: readonly string[] | undefined;
  readonly routes: readonly RouteConfig[];
  readonly pipelines: readonly Pipeline[];
  readonly unset: UnsetConnections;
  /** `http.port` is given, and not the default. */
  readonly choosesPort: boolean;
  /** Set with `schema_registry`. It connects only when it is asked for something. */
  readonly registry: { readonly client: RegistryClient; readonly schemas: WriterSchemas } | undefined;
}

/** Changes to a configuration's value before it is checked, such as those that flags ask for. */
export type Override = (value: unknown) => void;

/** What is known of a configuration beside its value. */
interface Beside extends Partial<Pick<Config, "pipelines" | "unset">> {
  /** The names of routes that are written, but left out of the value. */
  readonly leftOut?: readonly unknown[];
}

/**
 * `wanted` is what a command is to run. If that is only pipelines, the routes and the port are left out,
 * so that the variables which only they need do not have to be set.
 */
export async function loadConfig(
  path: string,
  env: Environment,
  override?: Override,
  wanted?: readonly string[] | "pipelines",
): Promise<Config> {
  const source = await readConfigFile(path);
  const { document } = source;
  const hasPipelines = valueAt(document.value, ["pipelines"]) !== undefined;
  const pipelines = hasPipelines
    ? await (await import("./pipelines/entries.js")).readPipelines(source, env)
    : [];
  const routes = [valueAt(document.value, ["routes"]) ?? []].flat();
  const isPipeline = (name: string): boolean => pipelines.some((each) => each.name === name);
  const isAlone =
    wanted === "pipelines" || (wanted?.length === 0 ? routes.length === 0 : wanted?.every(isPipeline));
  const { value, unset } = fillIn(document, env, isAlone ? ["routes", "http"] : [], hasPipelines);
  override?.(value);
  const leftOut = isAlone ? routes.map((route) => valueAt(route, ["name"])) : [];
  return checkConfig(value, document, dirname(path), { pipelines, unset, leftOut });
}

/** Throws a LoadError with every problem that shows without contracts or a connection. */
export function checkConfig(value: unknown, document: Document, folder: string, beside: Beside = {}): Config {
  const { pipelines = [], unset = new Map(), leftOut = [] } = beside;
  const checker = new Checker(document);
  const checked = checker.check(configFile, value, []);
  checker.refuseIfAny();
  const file = checked as ConfigFile;

  const addresses = new Addresses(file, checker, unset);
  const routes = file.routes.flatMap((options, index) => {
    const at = ["routes", index];
    if (file.routes.findIndex(({ name }) => name === options.name) < index) {
      checker.report(
        [...at, "name"],
        `there is another route named ${options.name}. They would share a consumer group.`,
      );
    }
    return readRoute(options, at, { file, folder, addresses, checker }) ?? [];
  });
  refuseUnknownRoutes(file, [...pipelines.map(({ name }) => name), ...leftOut.map(String)], checker);
  refusePartialSources(routes, checker);
  refuseCycles(routes, folder, checker);
  checker.refuseIfAny();

  const locate = (path: string): string =>
    isAbsolute(path) || /^[a-z]{2,}:\/\//i.test(path) ? path : join(folder, path);
  const contracts = isStoreAddress(file.contracts)
    ? locateStore(file.contracts, folder)
    : locate(file.contracts);
  const store = file.store && { ...file.store, address: locateStore(file.store.address, folder) };
  const follow = { ...file.follow, cache: file.follow.cache && locate(file.follow.cache) };
  const extensions = file.extensions === undefined ? undefined : locate(file.extensions);
  const client = file.schema_registry && new RegistryClient(file.schema_registry, folder);
  const registry = client && { client, schemas: new WriterSchemas(client) };
  const concepts = locateConcepts(file.concepts, folder);
  const choosesPort = valueAt(value, ["http", "port"]) !== undefined;
  return {
    ...{ ...file, contracts, concepts, store, follow, extensions },
    ...{ document, folder, routes, pipelines, unset, choosesPort, registry },
  };
}

export const locateConcepts = (given: ConfigFile["concepts"], folder: string): string[] | undefined =>
  given === undefined ? undefined : [given].flat().map((path) => resolve(folder, path));

/** A misspelt name would silence the channel. */
function refuseUnknownRoutes(
  { notify, routes }: ConfigFile,
  others: readonly string[],
  checker: Checker,
): void {
  const names = [...routes.map(({ name }) => name), ...others];
  for (const [channel, { routes: wanted = [] }] of notify.entries()) {
    for (const [index, name] of wanted.entries()) {
      if (names.includes(name)) continue;
      checker.report(
        ["notify", channel, "routes", index],
        `there is no route named "${name}".${didYouMean(name, names)}`,
      );
    }
  }
}

/** Sources that would each get only a part of the messages. */
function refusePartialSources(routes: readonly RouteConfig[], checker: Checker): void {
  for (const route of routes) {
    const { scheme, target, address, options } = route.from.endpoint;
    const at = [...route.at, "from"];
    const first = routes.find(({ from }) => from.endpoint.address === address);
    if (first !== route && scheme === "listen")
      checker.report(at, `the route ${first?.name} listens on this path too.`);
    if (first !== route && address === "file:-")
      checker.report(at, `the route ${first?.name} reads standard input too.`);
    const feeder = feedersOf(route, routes).find((other) => other !== route);
    if (!feeder || (scheme !== "file" && scheme !== "s3")) continue;
    const { follow, incremental } = options as FileSourceOptions;
    if (scheme === "s3" || incremental || !canBeFollowed(target, route.wiring.context.folder)) {
      const cause = `the route ${feeder.name} writes there, and this one would read only what is there at its start`;
      checker.report(
        at,
        `${cause}. Put it under pipelines, with incremental: true, and run it again for more.`,
      );
    } else if (!follow)
      checker.report(at, `the route ${feeder.name} writes this file, so it needs follow: true.`);
  }
}

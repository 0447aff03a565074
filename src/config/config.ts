import { readFile } from "node:fs/promises";
import { dirname, isAbsolute, join } from "node:path";
import { type Document, parseDocument } from "../document/document.js";
import { LoadError } from "../errors/load-error.js";
import { didYouMean } from "../errors/suggest.js";
import { RegistryClient } from "../registry/client.js";
import { WriterSchemas } from "../registry/writer-schemas.js";
import { isStoreAddress, locateStore } from "../store/address.js";
import { fileError } from "../transport/file/file-error.js";
import { Addresses } from "./addresses.js";
import { Checker } from "./checker.js";
import { type ConfigFile, configFile } from "./config-file.js";
import { feedersOf, refuseCycles } from "./cycles.js";
import { type RouteConfig, readRoute } from "./route-config.js";
import { type Environment, substituteVariables } from "./variables.js";

export interface Config extends Omit<ConfigFile, "routes"> {
  readonly document: Document;
  readonly routes: readonly RouteConfig[];
  /** Set with `schema_registry`. It connects only when it is asked for something. */
  readonly registry: { readonly client: RegistryClient; readonly schemas: WriterSchemas } | undefined;
}

/** Changes to a configuration's value before it is checked, such as those that flags ask for. */
export type Override = (value: unknown) => void;

export async function loadConfig(path: string, env: Environment, override?: Override): Promise<Config> {
  const bytes = await readFile(path).catch((error: unknown) => {
    throw fileError("read", path, error);
  });
  const document = parseDocument(bytes, path, "invalid_config");
  const { value, problems } = substituteVariables(document, env, dirname(path));
  if (problems.length > 0) throw new LoadError("invalid_config", problems);
  override?.(value);
  return checkConfig(value, document, dirname(path));
}

/** Throws a LoadError with every problem that shows without contracts or a connection. */
export function checkConfig(value: unknown, document: Document, folder: string): Config {
  const checker = new Checker(document);
  const checked = checker.check(configFile, value, []);
  checker.refuseIfAny();
  const file = checked as ConfigFile;

  const addresses = new Addresses(file, checker);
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
  refuseUnknownRoutes(file, checker);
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
  return { ...file, contracts, store, follow, extensions, document, routes, registry };
}

/** A misspelt name would silence the channel. */
function refuseUnknownRoutes({ notify, routes }: ConfigFile, checker: Checker): void {
  const names = routes.map(({ name }) => name);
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
    const { scheme, address, options } = route.from.endpoint;
    const at = [...route.at, "from"];
    const first = routes.find(({ from }) => from.endpoint.address === address);
    if (first !== route && scheme === "listen")
      checker.report(at, `the route ${first?.name} listens on this path too.`);
    if (first !== route && address === "file:-")
      checker.report(at, `the route ${first?.name} reads standard input too.`);
    const feeder = feedersOf(route, routes).find((other) => other !== route);
    if (feeder && scheme === "file" && !Reflect.get(options as object, "follow")) {
      checker.report(at, `the route ${feeder.name} writes this file, so it needs follow: true.`);
    }
  }
}

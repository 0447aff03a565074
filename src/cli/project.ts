import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { type Catalog, catalogOf } from "../catalog/catalog.js";
import { isFeedAddress } from "../catalog/feed.js";
import { type LoadOptions, loadCatalog } from "../catalog/load-catalog.js";
import { parseDocument } from "../document/document.js";
import { WeirError } from "../errors/weir-error.js";
import { configFileIn } from "./config-file-in.js";
import { type LoadFlags, loadOptionsOf } from "./load-options.js";

/** A weir.yaml with its contracts, or contracts alone. */
export interface Project {
  readonly location: string;
  readonly options: LoadOptions;
  /** The configuration, unless a flag names the concepts in its place. */
  readonly conceptsNamedIn?: string | undefined;
  /** For a `location` that is a Weir server. */
  readonly token?: string | undefined;
  /** Throws a WeirError, also for a route that names a contract which is not there. */
  load(): Promise<{ readonly catalog: Catalog; readonly routes?: number; readonly pipelines?: number }>;
}

const WITH_SCHEMES = { needsSchemes: true, allowsNoContracts: true };

/** The one at a path, or else in this folder. */
export async function projectAt(given: string | undefined, flags: LoadFlags): Promise<Project> {
  const file = await configFileAt(given ?? ".");
  if (file !== undefined) {
    const keys = existsSync(file) ? keysOf(file, "invalid_config") : {};
    const runsNothing = ("store" in keys || "concepts" in keys) && !("routes" in keys || "pipelines" in keys);
    return runsNothing ? withoutRoutes(file, Reflect.get(keys, "contracts"), flags) : withRoutes(file, flags);
  }
  if (given === undefined && !existsSync("contracts")) {
    throw new WeirError(
      "not_found",
      "there is no weir.yaml and no contracts folder here. Name what to check: weir check PATH",
    );
  }
  const location = given ?? "contracts";
  const options = { ...(await loadOptionsOf(flags)), ...WITH_SCHEMES };
  const loadAll = isFeedAddress(location) ? (await import("./concepts/stored.js")).loadStored : loadCatalog;
  return { location, options, load: async () => ({ catalog: await loadAll(location, options) }) };
}

/** As for `weir serve` and `weir store`. What is in the store was checked when it was published. */
async function withoutRoutes(file: string, named: unknown, flags: LoadFlags): Promise<Project> {
  const { loadSettings } = await import("../config/settings.js");
  const settings = await loadSettings(file, process.env);
  const { extensions, limits } = settings;
  const concepts = flags.concepts ?? settings.concepts;
  const options = { ...(await loadOptionsOf({ extensions, concepts })), limits, ...WITH_SCHEMES };
  const isFolder = typeof named === "string" && existsSync(resolve(dirname(file), named));
  const contracts =
    isFolder && isAbsolute(named) ? named : join(dirname(file), isFolder ? named : "contracts");
  const location = existsSync(contracts) ? contracts : (concepts?.[0] ?? contracts);
  const load = async () => ({
    catalog: existsSync(location) ? await loadCatalog(location, options) : catalogOf([]),
  });
  return { location, options, conceptsNamedIn: flags.concepts ? undefined : file, load };
}

async function withRoutes(file: string, flags: LoadFlags): Promise<Project> {
  const { loadConfig } = await import("../config/config.js");
  const { judgesFor, loadContracts } = await import("../config/judges.js");
  const written = await loadConfig(file, process.env);
  const config = {
    ...written,
    concepts: flags.concepts ?? written.concepts,
  };
  const { contracts: location, extensions, concepts, limits } = config;
  async function load() {
    const { routes, pipelines } = config;
    if (routes.length + pipelines.length === 0)
      throw new WeirError("invalid_config", `${file} has no routes and no pipelines.`);
    if (pipelines.length > 0) await (await import("./check-pipelines.js")).checkPipelines(config);
    // Pipelines that name no contract need no folder of them.
    const hasNone = routes.length === 0 && !isFeedAddress(location) && !existsSync(location);
    const catalog = hasNone ? catalogOf([]) : await loadContracts(config);
    if (catalog.followed?.outage !== undefined) throw new WeirError("unavailable", catalog.followed.outage);
    if (catalog.followed?.heldBack !== undefined)
      throw new WeirError("invalid_contract", catalog.followed.heldBack);
    return { catalog, routes: judgesFor(config, catalog, Date.now()).size, pipelines: pipelines.length };
  }
  const options = { ...(await loadOptionsOf({ extensions, concepts })), limits };
  return {
    location,
    options,
    conceptsNamedIn: flags.concepts ? undefined : file,
    token: config.follow.token,
    load,
  };
}

/** A configuration is told from a contract by its name or its `routes`. */
async function configFileAt(path: string): Promise<string | undefined> {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory()) return configFileIn(path);
  if (/(^|[/\\])weir\.ya?ml$/.test(path)) return path;
  const keys = stats?.isFile() ? keysOf(path, "invalid_contract") : {};
  return "routes" in keys || "pipelines" in keys ? path : undefined;
}

const keysOf = (path: string, code: "invalid_contract" | "invalid_config"): object =>
  Object(parseDocument(readFileSync(path), path, code).value);

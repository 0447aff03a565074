import { existsSync } from "node:fs";
import semver from "semver";
import { type Catalog, catalogOf } from "../catalog/catalog.js";
import { isFeedAddress } from "../catalog/feed.js";
import type { Following } from "../catalog/follow.js";
import { loadCatalog } from "../catalog/load-catalog.js";
import { loadExtensions } from "../catalog/load-extensions.js";
import { isSubject } from "../catalog/subjects.js";
import type { CompiledContract } from "../contract/compiled-contract.js";
import type { Document } from "../document/document.js";
import { LoadError, type Problem } from "../errors/load-error.js";
import { WeirError } from "../errors/weir-error.js";
import { loadClientPackage } from "../registry/client.js";
import { Judge } from "../route/judge.js";
import type { ContractRange } from "../route/policy.js";
import { PolicyError } from "../route/policy-error.js";
import { selectionFor } from "../route/selection.js";
import type { BundledVersion } from "../store/bundle.js";
import type { Path } from "./checker.js";
import type { Config } from "./config.js";
import { loadSubjects, rangesOf } from "./subjects.js";

/** What the routes need of a store. Undefined, for all, where there are no routes. */
export function followedNames({ routes }: Config): string[] | undefined {
  const names = routes.flatMap(({ policy }) => rangesOf(policy).map(({ name }) => name));
  return routes.length > 0 ? [...new Set(names)].filter((name) => !isSubject(name)) : undefined;
}

/** Whether a route could judge a message by this version, or has it as its shadow. */
function isInUse({ routes }: Config, { name, version, status }: BundledVersion): boolean {
  const takes = (wanted: ContractRange) => wanted.name === name && semver.satisfies(version, wanted.range);
  // A stored version can never be mended, so retiring it must get a sidecar past it.
  if (status === "retired") return false;
  return routes.some(({ policy }) =>
    (status === "draft" ? (policy.shadows ?? []) : rangesOf(policy)).some(takes),
  );
}

/** What a reload starts from. */
export interface InForce {
  readonly catalog: Catalog;
  /** The routes that it no longer serves, as a sunset has passed. They must not hold up the reloads of others. */
  readonly lapsed: ReadonlySet<string>;
}

export function inForceAt(config: Config, catalog: Catalog, now: number): InForce {
  const { judges } = tryJudges(config, catalog, now);
  return { catalog, lapsed: new Set(config.routes.flatMap(({ name }) => (judges.has(name) ? [] : name))) };
}

/** `inForce` is given at a reload. It, or else the cached copy, stands in for what a store cannot give. */
export async function loadContracts(config: Config, inForce?: InForce): Promise<Catalog> {
  const modules = await loadTransforms(config);
  const catalog = await loadNamedContracts(config, inForce);
  // A reload follows the catalog's files.
  return modules.length === 0 ? catalog : { ...catalog, files: [...catalog.files, ...modules] };
}

/** Readies each route's transforms for `judgesFor`, which runs the users' modules. Gives their files. */
export async function loadTransforms({ routes, document, limits }: Config): Promise<string[]> {
  const files: string[] = [];
  const problems: Problem[] = [];
  for (const { name, policy, wiring, at } of routes) {
    const { transforms } = policy;
    if (transforms === undefined) continue;
    const { Program } = await import("../route/transforms/program.js");
    const { folder, params = {} } = wiring.context;
    try {
      transforms.program = await Program.load(
        { steps: transforms.steps, route: name, params, limits },
        folder,
      );
      files.push(...transforms.program.files);
    } catch (error) {
      problems.push(...problemsOf(error, at, document));
    }
  }
  if (problems.length > 0) throw new LoadError("invalid_config", problems);
  return files;
}

async function loadNamedContracts(config: Config, inForce: InForce | undefined): Promise<Catalog> {
  const extensions = config.extensions === undefined ? undefined : await loadExtensions(config.extensions);
  let subjects: Promise<CompiledContract[]> | undefined;
  async function withSubjects(written: Catalog): Promise<Catalog> {
    if (!config.registry) return written;
    subjects ??= loadSubjects(config, extensions);
    return catalogOf([...written.contracts, ...(await subjects)], written);
  }
  // Its absence is to stop the start, and not the first framed message.
  if (config.registry) await loadClientPackage();
  const names = followedNames(config);
  if (config.registry && !names?.length) return withSubjects(catalogOf([]));
  // Routes that name no contract need no folder of them.
  if (names?.length === 0 && !isFeedAddress(config.contracts) && !existsSync(config.contracts))
    return catalogOf([]);

  const following: Following = {
    names,
    needs: names && ((version) => isInUse(config, version)),
    objections: async (catalog) =>
      tryJudges(config, await withSubjects(catalog), Date.now(), inForce).problems,
    ...(inForce ? { last: inForce.catalog.followed } : { cache: config.follow.cache }),
  };
  const options = { limits: config.limits, concepts: config.concepts, ...(extensions && { extensions }) };
  return withSubjects(
    await loadCatalog(config.contracts, options, { ...following, token: config.follow.token }),
  );
}

/** A judge for each route, by its name. Throws a LoadError if the catalog lacks what any route names. */
export function judgesFor(config: Config, catalog: Catalog, now: number): Map<string, Judge> {
  const { judges, problems } = tryJudges(config, catalog, now);
  if (problems.length > 0) throw new LoadError("invalid_config", problems);
  return judges;
}

/** As `judgesFor`, but a lapsed route that still cannot be served gets no judge, and `stillLapsed` says why. */
export function judgesAtReload(config: Config, catalog: Catalog, now: number, inForce: InForce) {
  const { judges, problems, stillLapsed } = tryJudges(config, catalog, now, inForce);
  if (problems.length > 0) throw new LoadError("invalid_config", problems);
  return { judges, stillLapsed };
}

function tryJudges(config: Config, catalog: Catalog, now: number, inForce?: InForce) {
  const { routes, document, limits, registry } = config;
  const judges = new Map<string, Judge>();
  const problems: Problem[] = [];
  const stillLapsed: Problem[] = [];
  for (const { name, policy: written, wiring, at } of routes) {
    const { transforms } = written;
    const program = transforms?.program?.withParams(wiring.context.params ?? {});
    const policy = {
      ...written,
      transforms: transforms && { ...transforms, ...(program && { program }) },
      writesJson: wiring.to?.side.valuesOnly,
    };
    try {
      judges.set(name, new Judge(policy, selectionFor(policy, catalog, now), limits, registry?.schemas, now));
    } catch (error) {
      (inForce?.lapsed.has(name) ? stillLapsed : problems).push(...problemsOf(error, at, document));
    }
  }
  return { judges, problems, stillLapsed };
}

function problemsOf(error: unknown, route: Path, document: Document): Problem[] {
  if (!(error instanceof WeirError)) throw error;
  const faults = error instanceof PolicyError ? error.faults : [{ at: ["contract"], message: error.message }];
  return faults.map(({ at, message, ...aim }) => document.problemAt([...route, ...at], message, aim));
}

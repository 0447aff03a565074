import { type Catalog, catalogOf } from "../catalog/catalog.js";
import { loadCatalog } from "../catalog/load-catalog.js";
import { loadExtensions } from "../catalog/load-extensions.js";
import { isSubject } from "../catalog/subjects.js";
import { LoadError, type Problem } from "../errors/load-error.js";
import { WeirError } from "../errors/weir-error.js";
import { loadClientPackage } from "../registry/client.js";
import { Judge } from "../route/judge.js";
import { selectionFor } from "../route/selection.js";
import type { Config } from "./config.js";
import { loadSubjects, rangesOf } from "./subjects.js";

/** What the routes need of a store. Undefined, for all, where there are no routes. */
export function followedNames({ routes }: Config): string[] | undefined {
  const names = routes.flatMap(({ policy }) => rangesOf(policy).map(({ name }) => name));
  return routes.length > 0 ? [...new Set(names)].filter((name) => !isSubject(name)) : undefined;
}

/** Except at a reload, the cached copy stands in for a store or server that is down. */
export async function loadContracts(config: Config, { isReload = false } = {}): Promise<Catalog> {
  const extensions = config.extensions === undefined ? undefined : await loadExtensions(config.extensions);
  const { token, cache } = config.follow;
  const following = { names: followedNames(config), token, cache: isReload ? undefined : cache };
  const load = () =>
    loadCatalog(config.contracts, { limits: config.limits, ...(extensions && { extensions }) }, following);
  if (!config.registry) return load();
  // Its absence is to stop the start, and not the first framed message.
  await loadClientPackage();
  const needsFiles = config.routes.some(({ policy }) =>
    rangesOf(policy).some(({ name }) => !isSubject(name)),
  );
  const written = needsFiles ? await load() : catalogOf([]);
  return catalogOf([...written.contracts, ...(await loadSubjects(config, extensions))], written);
}

/** A judge for each route, by its name. Throws a LoadError if the catalog lacks what any route names. */
export function judgesFor(
  { routes, document, limits, registry }: Config,
  catalog: Catalog,
  now: number,
): Map<string, Judge> {
  const judges = new Map<string, Judge>();
  const problems: Problem[] = [];
  for (const { name, policy, at } of routes) {
    try {
      judges.set(name, new Judge(policy, selectionFor(policy, catalog, now), limits, registry?.schemas, now));
    } catch (error) {
      if (!(error instanceof WeirError)) throw error;
      problems.push(document.problemAt([...at, "contract"], error.message));
    }
  }
  if (problems.length > 0) throw new LoadError("invalid_config", problems);
  return judges;
}

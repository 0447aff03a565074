import type { Catalog } from "../catalog/catalog.js";
import { loadCatalog } from "../catalog/load-catalog.js";
import { loadExtensions } from "../catalog/load-extensions.js";
import { LoadError, type Problem } from "../errors/load-error.js";
import { WeirError } from "../errors/weir-error.js";
import { Judge } from "../route/judge.js";
import { selectionFor } from "../route/selection.js";
import type { Config } from "./config.js";

export async function loadContracts(config: Config): Promise<Catalog> {
  const extensions = config.extensions === undefined ? undefined : await loadExtensions(config.extensions);
  return loadCatalog(config.contracts, { limits: config.limits, ...(extensions && { extensions }) });
}

/** A judge for each route, by its name. Throws a LoadError if the catalog lacks what any route names. */
export function judgesFor(
  { routes, document, limits }: Config,
  catalog: Catalog,
  now: number,
): Map<string, Judge> {
  const judges = new Map<string, Judge>();
  const problems: Problem[] = [];
  for (const { name, policy, at } of routes) {
    try {
      judges.set(name, new Judge(policy, selectionFor(policy, catalog, now), limits));
    } catch (error) {
      if (!(error instanceof WeirError)) throw error;
      problems.push(document.problemAt([...at, "contract"], error.message));
    }
  }
  if (problems.length > 0) throw new LoadError("invalid_config", problems);
  return judges;
}

import type { Catalog } from "../catalog/catalog.js";
import type { Config } from "../config/config.js";
import { judgesFor, loadContracts } from "../config/judges.js";
import { rangesOf } from "../config/subjects.js";
import { distinctProblems, LoadError, type Problem } from "../errors/load-error.js";

/**
 * Loads each pipeline as a run would, with its parameters' defaults, and gives the last catalog that one needed.
 * Throws a LoadError with the problems of all.
 */
export async function checkPipelines(whole: Config): Promise<Catalog | undefined> {
  const problems: Problem[] = [];
  let needed: Catalog | undefined;
  for (const pipeline of whole.pipelines) {
    try {
      const config = pipeline.configure(whole, { isCheck: true });
      const catalog = await loadContracts(config);
      judgesFor(config, catalog, Date.now());
      if (rangesOf(config.routes[0].policy).length > 0) needed = catalog;
    } catch (error) {
      if (!(error instanceof LoadError)) throw error;
      problems.push(...error.problems);
    }
  }
  if (problems.length > 0) throw new LoadError("invalid_config", distinctProblems(problems));
  return needed;
}

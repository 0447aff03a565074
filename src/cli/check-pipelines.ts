import type { Config } from "../config/config.js";
import { judgesFor, loadContracts } from "../config/judges.js";
import { distinctProblems, LoadError, type Problem } from "../errors/load-error.js";

/** Loads each pipeline as a run would, with its parameters' defaults. Throws a LoadError with the problems of all. */
export async function checkPipelines(whole: Config): Promise<void> {
  const problems: Problem[] = [];
  for (const pipeline of whole.pipelines) {
    try {
      const config = pipeline.configure(whole, { isCheck: true });
      judgesFor(config, await loadContracts(config), Date.now());
    } catch (error) {
      if (!(error instanceof LoadError)) throw error;
      problems.push(...error.problems);
    }
  }
  if (problems.length > 0) throw new LoadError("invalid_config", distinctProblems(problems));
}

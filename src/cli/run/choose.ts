import { Checker } from "../../config/checker.js";
import type { Config } from "../../config/config.js";
import { feedersOf } from "../../config/cycles.js";
import { runOptions } from "../../config/pipeline-options.js";
import { pipelineNamed } from "../../config/pipelines/named.js";
import type { Pipeline, RunConfig } from "../../config/pipelines/pipeline.js";
import type { RouteConfig } from "../../config/route-config.js";
import { WeirError } from "../../errors/weir-error.js";
import { commandLine } from "../configure.js";
import { sharesOf } from "../parameters.js";
import type { RunFlags } from "../run.js";

export interface Job {
  readonly config: RunConfig;
  /** The jobs before it whose output it reads. */
  readonly feeders: readonly Job[];
}

/** The runs that a command asks for, feeders first, and why any other cannot start. */
export function chooseJobs(
  config: Config,
  names: readonly string[],
  flags: RunFlags,
): { jobs: Job[]; refused: WeirError[] } {
  const all = config.routes.length > 0 ? config.routes : config.pipelines;
  const chosen = names.length === 0 ? all : [...new Set(names)].map((name) => named(config, name, flags));
  const paramsOf = sharesOf(flags.param, chosen.filter(isPipeline));
  const { onViolation: on_violation, giveUpAfter: give_up_after } = flags;
  const override = { ...(on_violation && { on_violation }), ...(give_up_after && { give_up_after }) };
  // Checked alone first, so that a flag's fault is not blamed on the file.
  const checker = new Checker(commandLine(override));
  checker.check(runOptions.pick({ on_violation: true, give_up_after: true }), override, []);
  checker.refuseIfAny();
  const refused: WeirError[] = [];
  const outlines: RunConfig[] = [];
  const configs = chosen.flatMap((each): RunConfig | [] => {
    try {
      return isPipeline(each)
        ? each.configure(config, { params: paramsOf(each), override })
        : { ...config, routes: [each] };
    } catch (error) {
      if (!(error instanceof WeirError)) throw error;
      refused.push(error);
      const outline = isPipeline(each) && each.outputs(config, paramsOf(each));
      if (outline) outlines.push(outline);
      return [];
    }
  });
  // One that cannot start stays a feeder, so that nobody reads what its last run left.
  const jobs = inOrder([...outlines, ...configs]).filter((job) => configs.includes(job.config));
  return { jobs, refused };
}

const isPipeline = (each: Pipeline | RouteConfig): each is Pipeline => "written" in each;

function named(config: Config, name: string, { dryRun }: RunFlags): Pipeline | RouteConfig {
  const route = config.routes.find((each) => each.name === name);
  if (route && !route.isRun && !dryRun) {
    const how = "Give no name to run the routes, or move it under pipelines";
    throw new WeirError("invalid_config", `${name} is a route whose source does not end. ${how}.`);
  }
  return route ?? pipelineNamed(config, name);
}

/** Pipelines that feed each other end all the same. The first of them that is listed runs first. */
function inOrder(configs: readonly RunConfig[]): Job[] {
  const feeds = (a: RunConfig, b: RunConfig): boolean =>
    a !== b && feedersOf(b.routes[0], a.routes).length > 0;
  const jobs: Job[] = [];
  for (let left = configs; left.length > 0; ) {
    const config = (left.find((each) => !left.some((other) => feeds(other, each))) ?? left[0]) as RunConfig;
    jobs.push({ config, feeders: jobs.filter((job) => feeds(job.config, config)) });
    left = left.filter((each) => each !== config);
  }
  return jobs;
}

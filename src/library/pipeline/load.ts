import { fileURLToPath } from "node:url";
import { loadConfig } from "../../config/config.js";
import { loadContracts } from "../../config/judges.js";
import { pipelineNamed } from "../../config/pipelines/named.js";
import type { RunOptions, RunResult } from "./result.js";
import { checkRunOptions, runForCaller } from "./run.js";

export interface LoadPipelineOptions {
  /** `weir.yaml` by default. */
  readonly config?: string | URL;
  /** Values for `${NAME}`, which come before those of the environment. */
  readonly variables?: Readonly<Record<string, string | undefined>>;
}

export interface ConfiguredPipeline {
  readonly name: string;
  /** Resolves if the source was read to its end. Otherwise it rejects, with a RunError once the run has begun. */
  run(options?: RunOptions): Promise<RunResult>;
}

/** One of a configuration's `pipelines`. Its addresses and contracts are checked at each run. */
export async function loadPipeline(
  name: string,
  { config: path = "weir.yaml", variables }: LoadPipelineOptions = {},
): Promise<ConfiguredPipeline> {
  const file = path instanceof URL ? fileURLToPath(path) : path;
  const whole = await loadConfig(file, { ...process.env, ...variables }, undefined, "pipelines");
  const pipeline = pipelineNamed(whole, name);
  return {
    name,
    async run(options = {}) {
      checkRunOptions(options);
      const { params, onViolation } = options;
      const config = pipeline.configure(whole, {
        params,
        override: onViolation && { on_violation: onViolation },
      });
      return runForCaller(config, await loadContracts(config), options);
    },
  };
}

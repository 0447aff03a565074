import type { Config } from "../config/config.js";
import { WeirError } from "../errors/weir-error.js";
import type { DefineCommand } from "./command.js";
import { addAddressFlags, addConfigFlags, addFlag, type ConfigFlags } from "./flags.js";
import { tuneHeapFor } from "./heap.js";

/** How long a signal waits for the configuration to be read. */
const CONFIGURATION_MS = 2000;

export interface RunFlags extends ConfigFlags {
  readonly untilIdle?: boolean;
  readonly dryRun?: boolean;
  readonly limit?: string;
  readonly fullRefresh?: boolean;
  readonly json?: boolean;
}

/** What a signal does, which changes as the command gets on. */
export interface Signals {
  stop: () => void;
  reload: () => void;
}

export const run: DefineCommand = (program, finish) => {
  const command = program
    .command("run")
    .description("run the routes, or pipelines")
    .argument("[pipelines...]", "the pipelines to run (default: the routes; without routes, every pipeline)");
  addAddressFlags(addConfigFlags(command));
  addFlag(command, "--until-idle", "exit once the sources are drained");
  addFlag(command, "--log-level <level>", "info, warn, error or silent");
  command
    .optionsGroup("Pipelines, and routes whose source ends:")
    .option("--dry-run", "read, judge and transform, and show a few records; write nothing")
    .option("--limit <count>", "the most records that a dry run reads")
    .option("--full-refresh", "forget the watermark, and read everything")
    .option("--json", "print each run's summary as a line of JSON");
  addFlag(command, "--on-violation <choice>", "dlq, halt or collect");
  addFlag(command, "--give-up-after <duration>", "how long to wait for a system that is down (default: 5m)");

  command.action(async (names: string[], flags: RunFlags) => {
    // As process 1 in a container it would ignore a signal that has no handler, such as one during a slow start.
    let isSignalled = false;
    const signals: Signals = {
      // A job must not look complete, and only its configuration tells it from a sidecar.
      stop() {
        isSignalled = true;
        setTimeout(() => process.exit(2), CONFIGURATION_MS).unref();
      },
      reload: () => {},
    };
    process
      .on("SIGTERM", () => signals.stop())
      .on("SIGINT", () => signals.stop())
      .on("SIGHUP", () => signals.reload());
    tuneHeapFor("routes");
    if (flags.limit !== undefined && !flags.dryRun)
      throw new WeirError("invalid_input", "--limit is for --dry-run.");

    const { readConfiguration } = await import("./configure.js");
    const configuration = await readConfiguration(flags, names);
    const { config, withContracts } = configuration;
    const isOneByOne = names.length > 0 || config.routes.length === 0 || flags.dryRun;
    const status = isOneByOne || flags.untilIdle || config.routes.every(({ isRun }) => isRun) ? 2 : 0;
    if (isSignalled) return finish(status);
    signals.stop = () => process.exit(status);
    if (isOneByOne) {
      const { runPipelines } = await import("./run/pipelines.js");
      return finish(await runPipelines(configuration, names, flags, signals));
    }
    refuseFlagsOfRuns(flags, config);
    const [loaded, { runRoutes }] = await Promise.all([withContracts(), import("./run/routes.js")]);
    finish(await runRoutes(loaded, flags, signals));
  });
};

/** Those that would do nothing for these routes. */
function refuseFlagsOfRuns({ param, fullRefresh, json }: RunFlags, { routes, pipelines }: Config): void {
  const refuse = (flag: string, use: string, otherwise: string): never => {
    const how = pipelines.length > 0 ? "Name it: weir run NAME" : otherwise;
    throw new WeirError("invalid_input", `${flag} is for ${use}. ${how}`);
  };
  if (param) refuse("--param", "a pipeline", "A route takes its values from variables, as ${NAME}.");
  if ((fullRefresh || json) && !routes.some(({ isRun }) => isRun))
    refuse(
      fullRefresh ? "--full-refresh" : "--json",
      "a pipeline, or a source that ends",
      "These routes read streams.",
    );
}

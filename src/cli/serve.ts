import { once } from "node:events";
import type { DefineCommand } from "./command.js";
import { configFileIn } from "./config-file-in.js";
import { addAddressFlags, addFlag, type ProcessFlags } from "./flags.js";
import { tuneHeapFor } from "./heap.js";

interface Flags extends ProcessFlags {
  readonly config?: string;
  readonly store?: string;
}

export const serve: DefineCommand = (program) => {
  const command = program
    .command("serve")
    .description("serve the API and the console for a store and pipelines, without routes");
  addFlag(command, "-c, --config <file>", "the configuration (default: weir.yaml, if there is one)");
  addFlag(command, "--store <address>", "the store (default: the configuration's, or sqlite:weir.db)");
  addAddressFlags(command);
  addFlag(command, "--log-level <level>", "info, warn, error or silent");

  command.action(async (flags: Flags) => {
    // As process 1 in a container it would ignore a signal that has no handler.
    const stop = new AbortController();
    let started = false;
    for (const signal of ["SIGINT", "SIGTERM"])
      process.on(signal, () => (started ? stop.abort() : process.exit(0)));

    const [{ StoreServer }, { loadConfig }] = await Promise.all([
      import("../server/store-server.js"),
      import("../config/config.js"),
    ]);
    const path = flags.config ?? configFileIn(".");
    const settings = await settingsFrom(path, flags);
    const hasPipelines = path !== undefined && settings.hasPipelines;
    if (hasPipelines) tuneHeapFor("routes");
    const server = new StoreServer(
      settings,
      hasPipelines ? () => loadConfig(path, process.env, undefined, "pipelines") : undefined,
    );
    try {
      await server.start();
      started = true;
      await once(stop.signal, "abort");
    } finally {
      await server.close();
    }
  });
};

async function settingsFrom(path: string | undefined, flags: Flags) {
  const [{ checkSettings, loadSettings }, { applyProcessFlags, commandLine }, { locateStore }] =
    await Promise.all([
      import("../config/settings.js"),
      import("./configure.js"),
      import("../store/address.js"),
    ]);
  const override = (value: unknown): void => applyProcessFlags(value, flags);
  const alone = {};
  override(alone);
  const settings =
    path === undefined
      ? checkSettings(alone, commandLine(alone), ".")
      : await loadSettings(path, process.env, override);
  if (flags.store === undefined) return settings;
  return { ...settings, store: { ...settings.store, address: locateStore(flags.store, ".") } };
}

// A run outside a server, for the command and the library: it opens the store and the channels for itself.

import type { Catalog } from "../../catalog/catalog.js";
import { WeirError } from "../../errors/weir-error.js";
import type { Run } from "../../pipeline/run.js";
import type { RouteEvents } from "../../telemetry/events.js";
import type { Log } from "../../telemetry/log.js";
import type { Keeping } from "../keeping.js";
import { Notices } from "../notices.js";
import type { RunConfig } from "./pipeline.js";
import { type RunWishes, runOf } from "./run-of.js";

/** Gives the run when it has ended; `started` gets it at its start. Throws a WeirError if it cannot start. */
export async function runAlone(
  config: RunConfig,
  catalog: Catalog,
  wishes: Omit<RunWishes, "store" | "recorder">,
  started: (run: Run) => void,
): Promise<Run> {
  const [route] = config.routes;
  const { events: heard, dryRun = false } = wishes;
  const log: Pick<Log, "write"> = {
    write: (level, message) => (level === "info" ? heard.info(message) : heard.warning(message)),
  };
  const notices = new Notices(config, {
    channelOpened() {},
    noticed(channel, result, cause) {
      if (result !== "sent") heard.warning(`a notice to ${channel} was not sent: ${cause}`);
    },
  });
  const keeping =
    config.store && (await import("../keeping.js")).keep(config.store, log, { create: !dryRun });
  try {
    const told: RouteEvents = { ...heard, breach: (change) => notices.tell(route.name, change) };
    const events = dryRun ? heard : (keeping?.recorder.tap(route.name, told) ?? told);
    const store = dryRun ? await storeIfSetUp(keeping) : keeping?.store;
    const run = runOf(config, route, catalog, { ...wishes, events, store, recorder: keeping?.recordRun });
    if (!dryRun) keeping?.recorder.start();
    const finished = run.start();
    started(run);
    await finished;
    return run;
  } finally {
    await Promise.all([notices.close(), dryRun ? keeping?.store.close() : keeping?.close()]);
  }
}

/** A store that the first real run will set up has no watermark yet. */
async function storeIfSetUp(keeping: Keeping | undefined): Promise<Keeping["store"] | undefined> {
  const isMissing = (error: unknown): boolean => error instanceof WeirError && error.code === "not_found";
  return (await keeping?.store.ready().then(() => false, isMissing)) ? undefined : keeping?.store;
}

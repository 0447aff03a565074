import type { Catalog } from "../../catalog/catalog.js";
import { WeirError } from "../../errors/weir-error.js";
import { Run, type RunSettings } from "../../pipeline/run.js";
import type { Judge } from "../../route/judge.js";
import type { Config } from "../config.js";
import { judgesFor } from "../judges.js";
import type { RouteConfig } from "../route-config.js";
import { rangesOf } from "../subjects.js";

/** The share of `shutdown_timeout` that a cancelled run's batches get, as in a sidecar. */
const FINISHING_SHARE = 0.8;

export type RunWishes = Omit<RunSettings, "judge" | "team" | "finishWithinMs">;

/** A run of one of a configuration's routes, not yet started. Throws a WeirError. */
export function runOf(config: Config, route: RouteConfig, catalog: Catalog, wishes: RunWishes): Run {
  const { limit, dryRun } = wishes;
  if (limit !== undefined && !dryRun) throw new WeirError("invalid_input", "a limit is for a dry run.");
  if (limit !== undefined && !(Number.isSafeInteger(limit) && limit > 0))
    throw new WeirError("invalid_input", "the limit must be a whole number from 1.");
  return new Run(route, {
    ...wishes,
    judge: judgesFor(config, catalog, Date.now()).get(route.name) as Judge,
    team: teamOf(route, catalog),
    finishWithinMs: config.shutdown_timeout * FINISHING_SHARE,
  });
}

export function teamOf({ policy }: RouteConfig, catalog: Catalog): string | null {
  const [team, ...others] = new Set(rangesOf(policy).map(({ name }) => catalog.versionsOf(name)[0]?.team));
  return others.length === 0 ? (team ?? null) : null;
}

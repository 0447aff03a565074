import { z } from "zod";
import type { Catalog } from "../../catalog/catalog.js";
import type { RunConfig } from "../../config/pipelines/pipeline.js";
import { runAlone } from "../../config/pipelines/run-alone.js";
import { checkShape } from "../../document/check-shape.js";
import { documentOf } from "../../document/document.js";
import { formatProblem } from "../../errors/load-error.js";
import { WeirError } from "../../errors/weir-error.js";
import type { Run } from "../../pipeline/run.js";
import { ON_VIOLATION } from "../../pipeline/summary.js";
import { NO_EVENTS, type RouteEvents } from "../../telemetry/events.js";
import { type DeadLetter, RunError, type RunOptions, type RunResult } from "./result.js";

const MAX_DEAD_LETTERS = 1000;

const runOptions = z.strictObject({
  params: z.record(z.string(), z.string()).optional(),
  dryRun: z.boolean().optional(),
  limit: z.int().min(1).optional(),
  fullRefresh: z.boolean().optional(),
  onViolation: z.enum(ON_VIOLATION).optional(),
  maxDeadLetters: z.int().min(0).optional(),
  signal: z.instanceof(AbortSignal).optional(),
  log: z.custom((given) => typeof given === "function", "must be a function").optional(),
});

/** Callers in plain JavaScript have no compiler to tell them that `dry_run` would write. */
export function checkRunOptions(options: RunOptions): void {
  const checked = checkShape(runOptions, options, documentOf({ options }, "options"), ["options"]);
  if (!checked.ok)
    throw new WeirError("invalid_input", checked.problems.map(({ message }) => message).join("\n"));
}

/** Resolves if the source was read to its end. */
export async function runForCaller(
  config: RunConfig,
  catalog: Catalog,
  options: RunOptions,
): Promise<RunResult> {
  const { dryRun, limit, fullRefresh, signal, log, maxDeadLetters = MAX_DEAD_LETTERS } = options;
  const { dlq, context } = config.routes[0].wiring;
  signal?.throwIfAborted();
  for (const warning of catalog.warnings) log?.("warn", formatProblem(warning));

  const deadLetters: DeadLetter[] = [];
  function collect(letters: readonly Buffer[]): void {
    const room = maxDeadLetters - deadLetters.length;
    for (const letter of letters.slice(0, room)) deadLetters.push(JSON.parse(letter.toString()));
    if (letters.length <= room || dlq || context.extent !== "once") return;
    const how = "Raise maxDeadLetters, or give the pipeline a place for dead letters";
    throw new WeirError(
      "would_lose_data",
      `over ${maxDeadLetters} records were rejected, and their source cannot be read again. ${how}.`,
    );
  }

  let current: Run | undefined;
  const cancel = (): void => current?.cancel();
  signal?.addEventListener("abort", cancel);
  const wishes = { trigger: "library", events: eventsFor(log), collect, dryRun, limit, fullRefresh } as const;
  const run = await runAlone(config, catalog, wishes, (started) => {
    current = started;
    if (signal?.aborted) cancel();
  }).finally(() => signal?.removeEventListener("abort", cancel));

  const result = { ...run.summary(), deadLetters, sample: run.sample };
  if (result.error) throw new RunError(result, (run.failure as Error | undefined)?.cause ?? run.failure);
  return result;
}

function eventsFor(log: RunOptions["log"]): RouteEvents {
  if (!log) return NO_EVENTS;
  return {
    ...NO_EVENTS,
    info: (message) => log("info", message),
    warning: (message) => log("warn", message),
    failure: (_role, { message }) => log("warn", message),
  };
}

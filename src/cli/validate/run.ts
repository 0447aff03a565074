// `weir validate` is a route from its files, whose outcomes are the report.

import type { CompiledContract } from "../../contract/compiled-contract.js";
import type { WeirError } from "../../errors/weir-error.js";
import { expectationsOf } from "../../route/expectations.js";
import { Judge } from "../../route/judge.js";
import type { Policy } from "../../route/policy.js";
import { Route } from "../../route/route.js";
import { pinnedSelection, selectionFor } from "../../route/selection.js";
import type { Ports } from "../../route/wiring.js";
import { NO_EVENTS, type RouteEvents } from "../../telemetry/events.js";
import { FileSource } from "../../transport/file/source.js";
import { counted, type ExitStatus, tell, tellWarnings } from "../command.js";
import { loadContractArgument } from "../contract-argument.js";
import type { FileFlags } from "../file-flags.js";
import { fileOptionsOf, flagName } from "../file-options.js";
import { type LoadFlags, loadOptionsOf } from "../load-options.js";
import { Progress } from "../progress.js";
import { FilesInTurn, prepareOutputs } from "./files.js";
import { outletsFor } from "./outlets.js";
import { describeBatch } from "./report.js";
import { ValidationSummary } from "./summary.js";

export interface ValidateFlags extends LoadFlags, FileFlags {
  readonly json?: boolean;
  readonly to?: string;
  readonly dlq?: string;
  readonly escapeFormulas?: boolean;
  readonly headerOnly?: boolean;
  readonly contracts?: string;
}

export async function validateFiles(
  argument: string,
  files: string[],
  flags: ValidateFlags,
): Promise<ExitStatus> {
  const options = fileOptionsOf(flags);
  const { judge, limits, contractFiles } = await judgeFor(argument, flags);
  const expected = expectationsOf(judge, Date.now());
  const { contracts = [] } = expected;
  if (flags.headerOnly) {
    const reading = { contracts, options, optionName: flagName, maxRowBytes: limits.maxBytes };
    return (await import("./header.js")).validateHeaders(files, reading, flags.json ?? false);
  }

  prepareOutputs([...files, ...contractFiles], flags);
  const definition = contracts[0]?.definition;
  const summary = new ValidationSummary(definition);
  const progress = new Progress();
  const info = (text: string): void => {
    progress.clear();
    tell(text);
  };
  const context = { ...expected, folder: ".", limits, untilIdle: true, contract: definition?.wire };
  const source = new FilesInTurn(files, (target) => {
    const endpoint = { target, address: `file:${target}`, options };
    return new FileSource(endpoint, { ...context, events: { info }, optionName: flagName });
  });
  const output = flags.to === "-" || flags.dlq === "-" ? process.stderr : process.stdout;
  try {
    await runToEnd(
      judge,
      { source, ...(await outletsFor(flags, { contracts, limits, warn: info })) },
      {
        counted: (_contract, series, count) => summary.count(series, count),
        settled(batch, outcomes) {
          summary.add(outcomes);
          const lines = describeBatch(batch, outcomes, flags.json ?? false);
          if (lines !== "") progress.clear();
          if (lines !== "") output.write(lines);
          progress.update(source.share, counted(summary.total, "record"));
        },
      },
    );
  } finally {
    progress.clear();
  }
  tell(summary.lines().join("\n"));
  return summary.passes ? 0 : 1;
}

async function judgeFor(argument: string, flags: ValidateFlags) {
  const options = await loadOptionsOf(flags);
  const { catalog, range, isOneVersion } = await loadContractArgument(argument, flags.contracts, options);
  tellWarnings(catalog.warnings);
  const policy: Policy = {
    contract: range,
    mode: "enforce",
    onViolation: "dlq",
    tombstones: "reject",
    versionField: undefined,
    defaultVersion: undefined,
    unknownVersionWaitMs: 0,
  };
  // A draft is tried on files before it is made active.
  const selection = isOneVersion
    ? pinnedSelection(catalog.contracts[0] as CompiledContract)
    : selectionFor(policy, catalog, Date.now());
  const judge = new Judge(policy, selection, options.limits);
  return { judge, limits: options.limits, contractFiles: catalog.files };
}

async function runToEnd(judge: Judge, ports: Ports, listeners: Partial<RouteEvents>): Promise<void> {
  // With the clock stopped, the whole run is one window of the contract's thresholds.
  const startedAt = Date.now();
  let failure: WeirError | undefined;
  const route: Route = new Route({
    name: "validate",
    connect: async () => ports,
    judge,
    paused: false,
    untilIdle: true,
    canWait: false,
    now: () => startedAt,
    events: {
      ...NO_EVENTS,
      ...listeners,
      // A sidecar waits for a full disk to be cleared, but a person at a terminal has to be told.
      failure(_role, error) {
        failure ??= error;
        route.stop();
        route.abandon();
      },
    },
  });
  await route.run();
  if (failure) throw failure;
}

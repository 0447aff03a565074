// `weir validate` is a route from each file, whose dead letters are the report.

import { statSync, writeFileSync } from "node:fs";
import type { CompiledContract } from "../contract/compiled-contract.js";
import type { WireSchema } from "../contract/wire-schema.js";
import { WeirError } from "../errors/weir-error.js";
import { Judge } from "../route/judge.js";
import type { Policy } from "../route/policy.js";
import { Route } from "../route/route.js";
import { pinnedSelection, selectionFor } from "../route/selection.js";
import type { Connect } from "../route/wiring.js";
import { NO_EVENTS } from "../telemetry/events.js";
import { fileError } from "../transport/file/file-error.js";
import { FileSink } from "../transport/file/sink.js";
import { FileSource } from "../transport/file/source.js";
import type { Sink } from "../transport/ports.js";
import type { Limits } from "../value/limits.js";
import { type ExitStatus, tell, tellWarnings } from "./command.js";
import { loadContractArgument } from "./contract-argument.js";
import { type LoadFlags, loadOptionsOf } from "./load-options.js";
import { ValidationReport } from "./validation-report.js";

export interface ValidateFlags extends LoadFlags {
  readonly json?: boolean;
  readonly to?: string;
  readonly contracts?: string;
}

/** The report is made from the outcomes, so the dead letters themselves need no place. */
const NOWHERE: Sink = {
  open: async () => {},
  write: async ({ messages, confirm }) => messages.forEach((_, index) => void confirm(index)),
  close: async () => {},
};

export async function validateFiles(
  argument: string,
  files: string[],
  flags: ValidateFlags,
): Promise<ExitStatus> {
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
  const describesArrays = judge.describesArrays(Date.now());
  const wire = selection.leading(Date.now())[0]?.definition.wire;

  checkFiles(files, flags.to, catalog.files);
  if (flags.to !== undefined && flags.to !== "-") empty(flags.to);
  const report = new ValidationReport(
    flags.json ?? false,
    flags.to === "-" ? process.stderr : process.stdout,
  );
  for (const file of files) {
    const events = { ...NO_EVENTS, settled: report.of(file) };
    const connect = connectFile(file, flags.to, describesArrays, options.limits, wire);
    const settings = { paused: false, untilIdle: true, watchesQuality: false };
    await new Route({ name: "validate", connect, judge, events, ...settings }).run();
  }
  tell(report.summary());
  return report.invalid > 0 ? 1 : 0;
}

function connectFile(
  file: string,
  to: string | undefined,
  describesArrays: boolean,
  limits: Limits,
  contract: WireSchema | undefined,
): Connect {
  const options = { follow: false };
  return async () => ({
    source: new FileSource(
      { target: file, address: `file:${file}`, options },
      { folder: ".", limits, untilIdle: true, describesArrays, contract },
    ),
    to: to === undefined ? undefined : { address: `file:${to}`, sink: new FileSink(to, ".") },
    dlq: { address: "the report", sink: NOWHERE, format: "headers", carriesHeaders: true },
  });
}

/** Before anything is written, so that a slip costs no file. */
function checkFiles(
  files: readonly string[],
  to: string | undefined,
  contractFiles: readonly string[],
): void {
  const output = to === undefined ? undefined : statSync(to, { throwIfNoEntry: false });
  for (const file of [...files, ...contractFiles]) {
    if (/\.(csv|tsv)$/i.test(file)) {
      throw new WeirError(
        "invalid_input",
        `cannot read ${file}: this release reads JSON, JSON Lines and Avro only`,
      );
    }
    try {
      const input = statSync(file === "-" ? "/dev/stdin" : file, { throwIfNoEntry: file !== "-" });
      if (input?.isFile() && input.ino === output?.ino && input.dev === output.dev) {
        throw new WeirError("invalid_input", `--to would overwrite ${file}, which is being read`);
      }
    } catch (error) {
      throw fileError("read", file, error);
    }
  }
}

function empty(path: string): void {
  try {
    writeFileSync(path, "");
  } catch (error) {
    throw fileError("write", path, error);
  }
}

// What a builder has been told, and how that becomes a run: through the checks that weir.yaml goes through.

import { checkConfig } from "../../config/config.js";
import { Pipeline } from "../../config/pipelines/pipeline.js";
import { mapTexts } from "../../config/variables.js";
import { type Document, documentOf } from "../../document/document.js";
import type { StepInput } from "../../route/transforms/options.js";
import { TRANSPORTS } from "../../transport/transports.js";
import { CODE_ADDRESSES, codeTransport } from "./code-transport.js";
import { type Checked, catalogFor, rangeOf } from "./contracts.js";
import type {
  OtherOptions,
  ParameterOptions,
  PipelineSettings,
  Receiver,
  RecordSource,
} from "./option-types.js";
import type { RunOptions, RunResult } from "./result.js";
import { checkRunOptions, runForCaller } from "./run.js";

const ROLES = ["from", "to", "dlq"] as const;

export interface End {
  readonly address: string;
  readonly connection?: unknown;
}

export interface Draft {
  readonly name: string;
  readonly settings: PipelineSettings;
  readonly other?: OtherOptions;
  readonly params?: ParameterOptions;
  readonly from?: End | undefined;
  readonly to?: End | undefined;
  readonly dlq?: End | undefined;
  /** In place of `from` and `to`. */
  readonly records?: RecordSource<unknown> | undefined;
  readonly receive?: Receiver<unknown> | undefined;
  /** For records that can be read only once. Throws a WeirError if this run may not have them. */
  readonly claim?: ((isDry: boolean) => void) | undefined;
  readonly contract?: Checked;
  readonly steps: readonly StepInput[];
  readonly outputContract?: Checked;
}

/** So that changing the caller's object later changes nothing. */
export const copyOf = <T>(given: T): T => mapTexts(given, String) as T;

export async function runDraft(draft: Draft, options: RunOptions): Promise<RunResult> {
  checkRunOptions(options);
  const { name, records, receive } = draft;
  const { folder = ".", ...settings } = copyOf(draft.settings);
  const connections: Record<string, unknown> = { ...settings.connections };
  const ends = ROLES.flatMap((role) => {
    const end = draft[role];
    if (typeof end?.connection !== "object") return end ? [[role, end]] : [];
    // Ends with the same settings share a connection, as exactly-once needs.
    const first = ROLES.find(
      (each) => JSON.stringify(draft[each]?.connection) === JSON.stringify(end.connection),
    );
    connections[`${first}`] = copyOf(end.connection);
    return [[role, { ...end, connection: first }]];
  });
  const value = { ...settings, connections };
  const whole = checkConfig(value, inCode(value, name), folder);

  const written = {
    ...{ name, on_violation: draft.dlq ? "dlq" : "halt", ...draft.other },
    params: draft.params ?? impliedParams(draft, options),
    ...(records && { from: CODE_ADDRESSES.from }),
    ...(receive && { to: CODE_ADDRESSES.to }),
    ...Object.fromEntries(ends),
    contract: rangeOf(draft.contract),
    transforms: draft.steps,
    output_contract: rangeOf(draft.outputContract),
  };
  const document = inCode(written, name);
  const config = new Pipeline({ document, files: [], text: () => "", env: undefined, folder }).configure(
    whole,
    {
      params: options.params,
      override: options.onViolation && { on_violation: options.onViolation },
      transports: [...TRANSPORTS, codeTransport(records, receive)],
    },
  );
  const catalog = await catalogFor(draft.contract, draft.outputContract, config);
  draft.claim?.(options.dryRun ?? false);
  return runForCaller(config, catalog, options);
}

/** Where none are declared: those that the run is given, and those that an address needs. */
function impliedParams(draft: Draft, { params = {} }: RunOptions): ParameterOptions {
  const used = ROLES.flatMap((role) => [...(draft[role]?.address.matchAll(/(?<!\$)\$\{(\w+)\}/g) ?? [])]);
  return Object.fromEntries(
    [...Object.keys(params), ...used.map(([, name]) => name)].map((name) => [name, {}]),
  );
}

function inCode(value: unknown, name: string): Document {
  const how = "give `connection` in its options, or a `$1` section to pipeline()";
  return {
    ...documentOf(value, name),
    problemAt: (_path, message) => ({
      file: `${name}:`,
      message: message.replace(/add a `(\w+)` section to weir\.yaml.*(?=\.$)/, how),
    }),
  };
}

// What can be said of a pipeline's YAML from its text alone. It reads no variable, file or module, and connects nowhere.

import { Addresses } from "../config/addresses.js";
import { Checker } from "../config/checker.js";
import type { ConfigFile } from "../config/config-file.js";
import { pipelineOptions } from "../config/pipeline-options.js";
import { Pipeline } from "../config/pipelines/pipeline.js";
import { mapTexts } from "../config/variables.js";
import { type Document, parseDocument } from "../document/document.js";
import { valueAt } from "../document/value-at.js";
import { distinctProblems, LoadError, type Problem } from "../errors/load-error.js";
import { PolicyError } from "../route/policy-error.js";
import { Chain } from "../route/transforms/chain.js";
import { UNKNOWN } from "../route/transforms/record-shape.js";
import type { Side, Transport } from "../transport/transport.js";
import { TRANSPORTS } from "../transport/transports.js";
import { isJsonObject } from "../value/json-value.js";
import { DEFAULT_LIMITS } from "../value/limits.js";
import type { SourceProblem } from "./shapes/basics.js";

const MOST_PROBLEMS = 50;

const optionsOnly = <Port>(side: Side<Port, unknown, unknown> | undefined) =>
  side && { options: side.options, create: side.create };

/** Without their connections and refusals, which would look at the server's configuration and its files. */
const FORMS = TRANSPORTS.map(
  ({ scheme, form, source, sink }) =>
    ({ scheme, form, source: optionsOnly(source), sink: optionsOnly(sink) }) as Transport,
);

function problemsOf(work: () => unknown): readonly Problem[] {
  try {
    work();
    return [];
  } catch (error) {
    if (error instanceof LoadError) return error.problems;
    throw error;
  }
}

function checkKeys(document: Document): void {
  const checker = new Checker(document);
  const value = mapTexts(document.value, String);
  const options = checker.check(pipelineOptions, value, []);
  const { name = "", transforms = [], params } = options ?? {};
  if (options?.on_violation === "dlq" && options.mode === "enforce" && options.dlq === undefined)
    checker.report([], "dlq is missing. Give one, or set on_violation to halt or collect.");
  try {
    const unset = Object.fromEntries(Object.keys(params ?? {}).map((param) => [param, undefined]));
    const site = { shape: UNKNOWN, route: name, params: unset, maxDepth: DEFAULT_LIMITS.maxDepth };
    // Made only for what it says of the steps, with a stand-in for each function.
    new Chain(transforms, { ...site, functionAt: () => (record) => record });
  } catch (error) {
    if (!(error instanceof PolicyError)) throw error;
    checker.add(error.faults.map(({ at, message, ...aim }) => document.problemAt(at, message, aim)));
  }
  const addresses = new Addresses({ connections: {} } as ConfigFile, checker, undefined, FORMS);
  for (const role of ["from", "to", "dlq"] as const) {
    const given = valueAt(value, [role]);
    const { connection: _name, address, ...options } = isJsonObject(given) ? given : { address: given };
    if (typeof address !== "string") continue;
    const sideOf = ({ source, sink }: Transport) => (role === "from" ? source : sink);
    const written = typeof given === "string" ? given : { address, ...options };
    addresses.resolve<unknown>(written, [role], { role, readOnly: false, folder: "" }, sideOf);
  }
  checker.refuseIfAny();
}

/** Leaves out the problems of values in which `isUnknown` finds something that is not filled in. */
function known(problems: readonly Problem[], document: Document, isUnknown: (name: string) => boolean) {
  const unknown = new Set<string>();
  mapTexts(document.value, (text, path) => {
    if (![...text.matchAll(/\$\{([^}]*)\}/g)].some(([, name = ""]) => isUnknown(name))) return;
    const { line, column } = document.problemAt(path, "");
    unknown.add(`${line}:${column}`);
  });
  return problems.filter(({ line, column }) => !unknown.has(`${line}:${column}`));
}

export function checkPipeline(source: string): SourceProblem[] {
  const found: Problem[] = [];
  const unreadable = problemsOf(() => {
    const document = parseDocument(source, "pipeline.yaml", "invalid_config");
    const ofKeys = problemsOf(() => checkKeys(document));
    const ofParams = problemsOf(
      () => new Pipeline({ document, files: [], text: () => source, env: undefined, folder: "" }),
    );
    const isVariable = (name: string) => valueAt(document.value, ["params", name]) === undefined;
    found.push(...known(ofKeys, document, () => true), ...known(ofParams, document, isVariable));
  });
  return distinctProblems([...unreadable, ...found])
    .slice(0, MOST_PROBLEMS)
    .map(({ message, line, column }) => ({ message, line, column }));
}

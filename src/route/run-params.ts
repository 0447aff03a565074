// A run's parameters can decide what a record becomes and where it goes, so its ids and dead letters carry them.

import type { StepOptions } from "./transforms/options.js";

export interface RunParams {
  /** With credentials masked, as they are stored. */
  readonly values: Readonly<Record<string, string>>;
  /** The names of those that the transforms or `to` use, sorted. */
  readonly shaping: readonly string[];
}

const NAMED_IN_SQL = /(?<!:):(\w+)/g;
const USED_IN_CEL = /(?<!\.\??)\bparams\b(?:\s*\.\??\s*(\w+)\b(?!\s*\()|\s*\[\??\s*(["'])(\w+)\2\s*\])?/g;

/** CEL can also take all of them at once, or pick one by a name that it works out. */
export function expressionReads(written: unknown, param: string): boolean {
  const { sql = "", cel = "" } = Object(written) as { sql?: string; cel?: string };
  return (
    [...sql.matchAll(NAMED_IN_SQL)].some(([, name]) => name === param) ||
    [...cel.matchAll(USED_IN_CEL)].some(([, dotted, , indexed]) => (dotted ?? indexed ?? param) === param)
  );
}

/** A function is given every parameter. */
export function stepReads(step: StepOptions, param: string): boolean {
  const expressions = [step.filter, ...Object.values({ ...step.add, ...step.default })];
  return step.function !== undefined || expressions.some((each) => expressionReads(each, param));
}

/** What a message's id starts from. One record that two runs shape in two ways has two ids. */
export function idScopeOf(route: string, params: RunParams | undefined): string {
  if (!params?.shaping.length) return route;
  return JSON.stringify([route, ...params.shaping.map((name) => [name, params.values[name]])]);
}

// What each of a run's parameters has a say in. In doubt it has one, which costs a repeat and never a record.

import type { RunParams } from "../../route/run-params.js";
import type { StepOptions } from "../../route/transforms/options.js";
import { maskParams } from "../../value/secrets.js";
import type { Path } from "../checker.js";
import type { Values } from "./parameters.js";

const NAMED_IN_SQL = /(?<!:):(\w+)/g;
const USED_IN_CEL = /(?<!\.\??)\bparams\b(?:\s*\.\??\s*(\w+)\b(?!\s*\()|\s*\[\??\s*(["'])(\w+)\2\s*\])?/g;

/** `placesOf` gives where `${name}` stands among the pipeline's keys. */
export function runParamsOf(
  values: Values,
  placesOf: (param: string) => readonly Path[],
  steps: readonly StepOptions[],
  sendsByHttp: boolean,
): RunParams | undefined {
  const names = Object.keys(values).sort();
  if (names.length === 0) return undefined;
  const standsIn = (key: string, name: string) => placesOf(name).some(([first]) => first === key);
  const isInSteps = (name: string) =>
    standsIn("transforms", name) || steps.flatMap(expressionsOf).some((each) => reads(each, name));
  const isData = (name: string) => isInSteps(name) || (standsIn("to", name) && !sendsByHttp);
  const hasFunction = steps.some((step) => step.function !== undefined);
  return {
    values,
    stored: {
      ...maskParams(values),
      ...Object.fromEntries(Object.entries(values).filter(([name]) => isData(name))),
    },
    shaping: names.filter((name) => hasFunction || isInSteps(name) || standsIn("to", name)),
    filtering: names.filter((name) => reachesFilter(name, placesOf(name), steps)),
  };
}

const settingsOf = (step: StepOptions) => Object.entries({ ...step.add, ...step.default });

const expressionsOf = (step: StepOptions): unknown[] => [
  step.filter,
  ...settingsOf(step).map(([, value]) => value),
];

const textsOf = (written: unknown) => ({ sql: "", cel: "", ...(Object(written) as object) });

/** CEL can also take all of them at once, or pick one by a name that it works out. */
function reads(written: unknown, param: string): boolean {
  const { sql = "", cel = "" } = textsOf(written);
  return (
    [...sql.matchAll(NAMED_IN_SQL)].some(([, name]) => name === param) ||
    [...cel.matchAll(USED_IN_CEL)].some(([, dotted, , indexed]) => (dotted ?? indexed ?? param) === param)
  );
}

const wordsIn = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{N}_]+/gu) ?? [];

/** Follows it from field to field by their top-level names. A function may put it into any field. */
function reachesFilter(param: string, places: readonly Path[], steps: readonly StepOptions[]): boolean {
  const carriers: string[][] = [];
  const namesCarrier = (text: string) =>
    carriers.some((words) => words.every((word) => wordsIn(text).includes(word)));
  function depends(written: unknown): boolean {
    const { sql = "", cel = "" } = textsOf(written);
    return reads(written, param) || namesCarrier(`${sql} ${cel}`);
  }
  for (const [index, step] of steps.entries()) {
    if (step.function !== undefined) return steps.slice(index).some(({ filter }) => filter !== undefined);
    if (step.filter && depends(step.filter)) return true;
    const fields = [
      ...places.flatMap(([key, at, , field]) => (key === "transforms" && at === index ? `${field}` : [])),
      ...settingsOf(step).flatMap(([field, value]) => (depends(value) ? field : [])),
      ...Object.entries(step.rename ?? {}).flatMap(([from, to]) => (namesCarrier(from) ? to : [])),
    ];
    carriers.push(...fields.map((field) => wordsIn(field.split(/[.[]/)[0] || field)));
  }
  return false;
}

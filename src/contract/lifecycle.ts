import { valueAt } from "../document/value-at.js";
import { didYouMean } from "../errors/suggest.js";
import { MISSING } from "../value/describe.js";
import { formatPath, isWithin, type PathSegment } from "../value/path.js";
import type { Shape } from "../value/shape.js";
import { type Finding, NO_FINDINGS } from "../value/violation.js";
import { type Field, findField } from "./field-path.js";
import type { Lifecycle } from "./format/lifecycle.js";
import { stateName } from "./states.js";

type Report = (path: readonly PathSegment[], message: string, atKey?: boolean) => void;

/** Adjusts the schema's findings to the message's state, or to the one that is named. */
export type StateCheck = (value: unknown, findings: readonly Finding[], state?: string) => readonly Finding[];

interface State {
  readonly required: readonly Field[];
  readonly optionalPaths: ReadonlySet<string>;
}

/** `allowed` is what the schema lets the state field hold, if it says. */
export function compileLifecycle(
  lifecycle: Lifecycle,
  shape: Shape,
  allowed: readonly string[] | undefined,
  report: Report,
): StateCheck {
  function fieldAt(name: string | undefined, ...path: PathSegment[]): Field[] {
    if (name === undefined) return [];
    const field = findField(shape, name);
    if ("fault" in field) report(path, field.fault);
    else if (field.segments.includes(0)) report(path, "a lifecycle cannot name a field inside a list.");
    else return [field];
    return [];
  }

  const [stateField] = fieldAt(lifecycle.state_field, "state_field");
  fieldAt(lifecycle.id_field, "id_field");
  const states = new Map<string, State>();
  for (const [name, state] of Object.entries(lifecycle.states)) {
    const listed = (kind: "required" | "optional"): Field[] =>
      (state?.[kind] ?? []).flatMap((field, index) => fieldAt(field, "states", name, kind, index));
    if (allowed && !allowed.includes(name)) {
      const hint = didYouMean(name, allowed) || ` It allows ${allowed.join(", ")}.`;
      report(["states", name], `${lifecycle.state_field} cannot be ${JSON.stringify(name)}.${hint}`, true);
    }
    const both = state?.required?.find((field) => state.optional?.includes(field));
    if (both !== undefined)
      report(["states", name], `${JSON.stringify(both)} is both required and optional.`);
    const optionalPaths = new Set(listed("optional").map(({ segments }) => formatPath(segments)));
    states.set(name, { required: listed("required"), optionalPaths });
  }

  return (value, findings, named) => {
    const name = named ?? (stateField && stateName(valueAt(value, stateField.segments)));
    const state = name === undefined ? undefined : states.get(name);
    if (name === undefined || !state) return findings;
    let kept = findings.length === 0 ? findings : withoutOptional(findings, state);
    for (const field of state.required) {
      const found = valueAt(value, field.segments);
      if (found === undefined || found === null) kept = withMissing(kept, field, found, name);
    }
    return kept;
  };
}

function withoutOptional(findings: readonly Finding[], { optionalPaths }: State): readonly Finding[] {
  const kept = findings.filter(({ code, path }) => code !== "required" || !optionalPaths.has(path));
  return kept.length === 0 ? NO_FINDINGS : kept;
}

function withMissing(
  findings: readonly Finding[],
  { segments, shape }: Field,
  found: null | undefined,
  state: string,
): readonly Finding[] {
  const path = formatPath(segments);
  if (findings.some((earlier) => isWithin(path, earlier.path))) return findings;
  const missing: Finding = {
    path,
    expected: shape.types?.filter((type) => type !== "null").join(" | ") || "any",
    actual: found === null ? "null" : MISSING,
    code: "required",
    severity: "error",
    message: `${path} is required in the state ${state}`,
    label: path,
  };
  return [...findings, missing];
}

import { childPath, type PathSegment, ROOT_PATH } from "../value/path.js";

export const ANY_KEY = Symbol("*");
export const ANY_INDEX = Symbol("[]");
export type Step = PathSegment | typeof ANY_KEY | typeof ANY_INDEX;

const STEP = /\[(\d*)\]|\[("(?:[^"\\]|\\.)*")\]|(?:^|\.)([^.[\]"]+)/y;

/** The reverse of `formatSteps`. Undefined if it is no path. */
export function parseSteps(path: string): Step[] | undefined {
  if (path === ROOT_PATH) return [];
  const steps: Step[] = [];
  for (STEP.lastIndex = 0; STEP.lastIndex < path.length; ) {
    const [whole, index, quoted, bare] = STEP.exec(path) ?? [];
    if (whole === undefined) return undefined;
    if (index !== undefined) steps.push(index === "" ? ANY_INDEX : Number(index));
    else if (bare !== undefined) steps.push(bare === "*" ? ANY_KEY : bare);
    else {
      try {
        steps.push(JSON.parse(quoted as string));
      } catch {
        return undefined;
      }
    }
  }
  return steps.length > 0 ? steps : undefined;
}

/** As a violation's path, with `[]` for any index and `*` for any key. */
export function formatSteps(steps: readonly Step[]): string {
  return steps.reduce<string>((path, step) => {
    if (step === ANY_INDEX) return path === ROOT_PATH ? "[]" : `${path}[]`;
    if (step === ANY_KEY) return path === ROOT_PATH ? "*" : `${path}.*`;
    return childPath(path, step);
  }, ROOT_PATH);
}

/** Whether `steps` lead to the place that `pattern` describes, or into it. `$` alone means only the whole. */
export function isAt(steps: readonly Step[], pattern: readonly Step[]): boolean {
  if (pattern.length === 0) return steps.length === 0;
  return pattern.every((wanted, at) => {
    if (wanted === ANY_INDEX) return typeof steps[at] === "number";
    return wanted === ANY_KEY ? typeof steps[at] === "string" : wanted === steps[at];
  });
}

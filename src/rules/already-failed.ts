import { childPath, isWithin, ROOT_PATH } from "../value/path.js";
import type { Finding } from "../value/violation.js";
import { Cursor } from "./frame.js";
import type { Place, Step } from "./place.js";

/** A parent that fails in another way, such as having too few items, still has fields to judge. */
const TAKES_FIELDS_WITH_IT = ["type", "required", "coercion", "limit"];

interface Read {
  readonly steps: readonly Step[];
  readonly paths: readonly string[];
}

/**
 * Tells whether a rule reads a field that has already failed.
 * A warning does not count, or a rule could be silenced in a message that is then forwarded.
 * Nor does another rule's violation: the field itself is sound.
 */
export function failedFieldTest(places: readonly Place[]) {
  const reads = places.map(({ steps }): Read => ({ steps, paths: fixedPathsOf(steps) }));
  return (earlier: readonly Finding[], faulted: boolean): boolean => {
    for (const finding of earlier) {
      if (finding.severity !== "error" || finding.code === "rule") continue;
      for (const read of reads) if (concerns(finding, read, faulted)) return true;
    }
    return false;
  };
}

/** The path after each step, as far as the first loop. */
function fixedPathsOf(steps: readonly Step[]): string[] {
  const paths: string[] = [];
  for (const step of steps) {
    if (step instanceof Cursor) break;
    paths.push(childPath(paths.at(-1) ?? ROOT_PATH, step));
  }
  return paths;
}

function concerns(finding: Finding, { steps, paths }: Read, faulted: boolean): boolean {
  let path = ROOT_PATH;
  for (let at = 0; at < steps.length; at++) {
    if (path === finding.path) return faulted || TAKES_FIELDS_WITH_IT.includes(finding.code);
    const step = steps[at] as Step;
    path = paths[at] ?? childPath(path, step instanceof Cursor ? indexAfter(path, finding.path) : step);
    if (!isWithin(finding.path, path)) return false;
  }
  return true;
}

function indexAfter(parent: string, path: string): number {
  return Number.parseInt(path.slice(parent === ROOT_PATH ? 1 : parent.length + 1), 10);
}

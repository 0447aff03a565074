import { childPath, isWithin, ROOT_PATH } from "../value/path.js";
import type { Finding } from "../value/violation.js";
import { Cursor } from "./frame.js";
import type { Place } from "./place.js";

/** A parent that fails in another way, such as having too few items, still has fields to judge. */
const TAKES_FIELDS_WITH_IT = ["type", "required", "coercion", "limit"];

/**
 * A warning does not count, or a rule could be silenced in a message that is then forwarded.
 * Nor does another rule's violation: the field itself is sound.
 */
export function readsFailedField(
  places: readonly Place[],
  earlier: readonly Finding[],
  faulted: boolean,
): boolean {
  return earlier.some(
    (finding) =>
      finding.severity === "error" &&
      finding.code !== "rule" &&
      places.some((place) => concerns(finding, place, faulted)),
  );
}

function concerns(finding: Finding, { steps }: Place, faulted: boolean): boolean {
  let path = ROOT_PATH;
  for (const step of steps) {
    if (path === finding.path) return faulted || TAKES_FIELDS_WITH_IT.includes(finding.code);
    path = childPath(path, step instanceof Cursor ? indexAfter(path, finding.path) : step);
    if (!isWithin(finding.path, path)) return false;
  }
  return true;
}

function indexAfter(parent: string, path: string): number {
  return Number.parseInt(path.slice(parent === ROOT_PATH ? 1 : parent.length + 1), 10);
}

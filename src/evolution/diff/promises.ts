import { deprecatedFieldsOf } from "../../contract/deprecated-fields.js";
import type { Problem } from "../../errors/load-error.js";
import type { Shape } from "../../value/shape.js";
import { isBreaking } from "./change.js";
import { BUMPS, diffVersions } from "./diff.js";
import { NO_VERSION, nextVersion, stepBetween } from "./numbering.js";
import { changeLines } from "./report/text.js";
import type { Both, Version } from "./version.js";

export interface BrokenPromise {
  readonly problem: Problem;
  /** Lines that show it. */
  readonly details: readonly string[];
}

/** Where a version does not keep what its number, its `compatibility` or a field's sunset says. */
export function brokenPromises(versions: Both<Version>, now: number): BrokenPromise[] {
  return [...understated(versions), ...removedEarly(versions, now)];
}

function understated(versions: Both<Version>): BrokenPromise[] {
  const [older, newer] = [versions.older.contract, versions.newer.contract];
  const step = stepBetween(older.version, newer.version);
  // A new major version is outside the ranges that hold the old one, so it promises nothing about it.
  if (step === "major") return [];
  const promise = newer.definition.compatibility;
  const diff = diffVersions(versions, { exact: false });
  const needed = promise === "none" && !diff.compatible ? "minor" : diff.bump;
  const isUnnumbered = newer.version === NO_VERSION;
  if (isUnnumbered ? needed !== "major" : BUMPS.indexOf(step) >= BUMPS.indexOf(needed)) return [];

  const before = isUnnumbered ? "what it was at the base" : older.version;
  const advice = isUnnumbered
    ? "Undo the change, or give the contract versions."
    : `Number it ${nextVersion(older.version, needed)}.`;
  const message =
    needed === "major"
      ? `${newer.name} ${newer.version} promises ${promise} compatibility with ${before}, and does not keep it. ${advice}`
      : `${newer.name} ${newer.version} changes more than a patch of ${before} may. ${advice}`;
  const shown = needed === "major" ? diff.changes.filter(isBreaking) : diff.changes;
  return [
    {
      problem: newer.problemAt(["version"], message),
      details: shown.flatMap((change) => changeLines(change, diff)),
    },
  ];
}

function removedEarly(
  { older: { contract: older }, newer: { contract: newer } }: Both<Version>,
  now: number,
): BrokenPromise[] {
  // A draft may get ready for the day.
  if (newer.status === "draft") return [];
  return deprecatedFieldsOf(older.shape).flatMap(({ label, steps, sunset }) => {
    const kept = steps.reduce<Shape | undefined>(
      (shape, step) =>
        typeof step === "number"
          ? shape?.item()
          : shape?.fieldNames.includes(step)
            ? shape.field(step)
            : undefined,
      newer.shape,
    );
    if (kept || sunset === undefined || Date.parse(sunset) <= now) return [];
    const message = `${newer.name} ${newer.version} removes ${label} before its sunset on ${sunset}. Keep the field until then, or keep this version a draft.`;
    return [{ problem: newer.problemAt(["version"], message), details: [] }];
  });
}

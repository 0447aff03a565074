import semver from "semver";
import type { Bump } from "./diff.js";

/** Of a contract that has none. */
export const NO_VERSION = "0.0.0";

/** Below 1.0.0 each number moves one place to the right, as it does for a range such as `^0.3`. */
export function stepBetween(older: string, newer: string): Bump {
  const [a, b] = [new semver.SemVer(older), new semver.SemVer(newer)];
  if (a.compareMain(b) >= 0) return "none";
  if (a.major !== b.major || (a.major === 0 && (a.minor !== b.minor || a.minor === 0))) return "major";
  return a.minor !== b.minor || a.major === 0 ? "minor" : "patch";
}

export function nextVersion(version: string, bump: Bump): string {
  if (bump === "none") return version;
  const parsed = new semver.SemVer(version);
  return parsed.inc(parsed.major > 0 ? bump : bump === "major" ? "minor" : "patch").version;
}

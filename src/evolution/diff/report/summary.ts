import { type Change, isBreaking } from "../change.js";
import type { AffectedConsumer } from "../consumers.js";
import type { Diff } from "../diff.js";
import { NO_VERSION, nextVersion } from "../numbering.js";
import { type Both, both } from "../version.js";

/** What to call the versions: their numbers, if those tell them apart. */
export function namesOf({ versions }: Diff): Both<string> {
  const numbers = both((side) => versions[side].contract.version);
  return numbers.older === numbers.newer ? both((side) => `the ${side} version`) : numbers;
}

export function titleOf({ versions: { older, newer } }: Diff): string {
  const [a, b] = [older.contract, newer.contract];
  if (a.version === b.version) return `${a.file} to ${b.file}`;
  return `${a.name} ${a.version} to ${a.name === b.name ? "" : `${b.name} `}${b.version}`;
}

export function verdictOf({ compatible, mode, exact }: Diff): string {
  return `${compatible ? "" : "not "}${mode === "full" ? "fully" : mode} compatible${exact ? " (exact)" : ""}`;
}

export function bumpOf({ bump, versions }: Diff): string {
  const { version } = versions.older.contract;
  if (bump === "none") return "Nothing has changed.";
  const next = version === NO_VERSION ? "" : `: ${nextVersion(version, bump)}`;
  return `${bump === "patch" ? "No verdict changes. " : ""}This needs a ${bump} version${next}.`;
}

export const labelOf = (change: Change): string =>
  !isBreaking(change) ? "compatible" : change.effect?.verdict === "may break" ? "may break" : "breaking";

export const impactOf = ({ breaking }: AffectedConsumer): string => (breaking ? "breaking" : "compatible");

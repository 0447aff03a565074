import { isWithin, ROOT_PATH } from "../../value/path.js";
import { type Change, isBreaking, type Mode, WRITERS } from "./change.js";
import { Comparison } from "./comparison.js";
import { differingKeys } from "./content.js";
import { effectsOn, type Located } from "./effects.js";
import { lifecycleEdits, optionEdits, ruleEdits } from "./outline/contract-edits.js";
import { ANY_CODE, type Edit } from "./outline/edit.js";
import { schemaEdits } from "./outline/schema-edits.js";
import { type Both, both, SIDES, type Version } from "./version.js";

export const BUMPS = ["none", "patch", "minor", "major"] as const;
export type Bump = (typeof BUMPS)[number];

export interface DiffOptions {
  /** By default what the newer version promises, and backward if it promises nothing. */
  readonly mode?: Mode | undefined;
  /** Judge by the sets of accepted messages, with no assumption about what producers write. */
  readonly exact: boolean;
}

export interface Diff extends DiffOptions {
  readonly mode: Mode;
  readonly versions: Both<Version>;
  readonly compatible: boolean;
  /** The breaking ones first. */
  readonly changes: readonly Change[];
  /** The least step of the version number that says as much. */
  readonly bump: Bump;
}

const UNNAMED: Edit = {
  path: ROOT_PATH,
  codes: [],
  text: "the conditions or branches of the schema changed",
  touches: [],
};

export function diffVersions(versions: Both<Version>, options: DiffOptions): Diff {
  const { compatibility } = versions.newer.contract.definition;
  const { mode = compatibility === "none" ? "backward" : compatibility, exact } = options;
  const comparison = new Comparison(versions);
  const definitions = both((side) => versions[side].contract.definition);
  const edits = [
    ...optionEdits(definitions),
    ...schemaEdits(comparison.outline),
    ...lifecycleEdits(definitions),
    ...ruleEdits(comparison.rules),
  ];
  const changes = explained(
    WRITERS[mode].flatMap((writer) => effectsOn(comparison, writer, exact)),
    edits,
  );
  // Not every keyword has words for its edit, and a schema that is only laid out anew has not changed.
  if (changes.length === 0 && SIDES.some((writer) => effectsOn(comparison, writer, true).length > 0)) {
    changes.push({ path: ROOT_PATH, edit: UNNAMED, effect: undefined });
  }
  const compatible = !changes.some(isBreaking);
  const least = () => (differingKeys(versions.older, versions.newer).length > 0 ? "patch" : "none");
  return {
    versions,
    mode,
    exact,
    compatible,
    changes,
    bump: compatible ? (changes.length > 0 ? "minor" : least()) : "major",
  };
}

/** Each edit with its first effect in each direction, then the edits that have none. */
function explained(effects: readonly Located[], edits: readonly Edit[]): Change[] {
  const rank = ({ verdict }: Located) => ["breaks", "may break", "tolerated"].indexOf(verdict);
  const changes = new Map<string, Change>();
  for (const effect of effects.toSorted((a, b) => rank(a) - rank(b))) {
    const edit = editBehind(effect, edits);
    const key = `${effect.writer} ${edit ? edits.indexOf(edit) : `${effect.path} ${effect.code} ${effect.rule}`}`;
    const isKnown = (change: Change) =>
      change.effect?.writer === effect.writer && change.path === (edit ?? effect).path;
    if (
      changes.has(key) ||
      (effect.verdict === "may break" && effect.rule === undefined && [...changes.values()].some(isKnown))
    )
      continue;
    changes.set(key, { path: (edit ?? effect).path, edit, effect });
  }
  const told = new Set([...changes.values()].map(({ edit }) => edit));
  const harmless = edits
    .filter((edit) => !told.has(edit))
    .map((edit) => ({ path: edit.path, edit, effect: undefined }));
  return [...changes.values(), ...harmless];
}

function editBehind({ path, code = ANY_CODE, rule }: Located, all: readonly Edit[]): Edit | undefined {
  const edits = all.filter((edit) => edit.rule === undefined && edit.codes.length > 0);
  const here = edits.filter((edit) => edit.path === path);
  const above = edits.filter((edit) => edit.path !== path && isWithin(path, edit.path)).toReversed();
  const isOption = ({ touches }: Edit) => touches !== undefined;
  const causes = ({ codes }: Edit) => codes.includes(code);
  if (rule !== undefined)
    return all.find((edit) => edit.rule === rule) ?? here.find((edit) => !isOption(edit));
  return (
    here.find(causes) ??
    here.find(({ codes }) => codes.includes(ANY_CODE)) ??
    here.find((edit) => !isOption(edit)) ??
    above.find((edit) => causes(edit) && (isOption(edit) || code === "unexpected_key")) ??
    above.find(({ codes }) => codes.includes(ANY_CODE))
  );
}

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
  const changes = new Map<string, Change>();
  function note(effect: Located, edit: Edit | undefined): void {
    const what = edit ? edits.indexOf(edit) : `${effect.path} ${effect.code} ${effect.rule}`;
    const key = `${effect.writer} ${what}`;
    if (!changes.has(key)) changes.set(key, { path: (edit ?? effect).path, edit, effect });
  }
  const having = (verdict: Located["verdict"]) => effects.filter((effect) => effect.verdict === verdict);

  const breaks = having("breaks");
  for (const effect of breaks) {
    const edit = editBehind(effect, edits);
    const isTold =
      effect.isRepeat && breaks.some(({ writer, isRepeat }) => writer === effect.writer && !isRepeat);
    if (edit || !isTold) note(effect, edit);
  }
  for (const effect of having("may break")) {
    // No edit at or under a doubtful place may be called compatible.
    const behind = effect.isCutShort ? undefined : editBehind(effect, edits);
    const under = edits.filter(
      (edit) => effect.rule === undefined && canBreak(edit) && isWithin(edit.path, effect.path),
    );
    for (const edit of behind ? [behind, ...under] : under) note(effect, edit);
    if (!behind && under.length === 0 && !effect.isCutShort) note(effect, undefined);
  }
  for (const effect of having("tolerated")) note(effect, editBehind(effect, edits));

  const told = new Set([...changes.values()].map(({ edit }) => edit));
  const harmless = edits.filter((edit) => !told.has(edit));
  return [...changes.values(), ...harmless.map((edit) => ({ path: edit.path, edit, effect: undefined }))];
}

const canBreak = ({ rule, codes }: Edit): boolean => rule === undefined && codes.length > 0;

function editBehind({ path, code = ANY_CODE, rule }: Located, all: readonly Edit[]): Edit | undefined {
  const edits = all.filter(canBreak);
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

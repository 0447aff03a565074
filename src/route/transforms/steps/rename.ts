import { fieldAt, isJsonObject, setOwn } from "../../../value/json-object.js";
import { type Change, passOver, update } from "../edit.js";
import { EACH, type FieldPath, formatFieldPath, isSamePath, startsWith } from "../field-path.js";
import { treeOf } from "../field-tree.js";
import { fieldToRead, fieldToWrite } from "../named-field.js";
import type { StepOptions } from "../options.js";
import { eitherOf, shapeAt, UNKNOWN, withField } from "../record-shape.js";
import { StepFailure, type StepMaker, type StepSite } from "../step.js";
import { without } from "./drop.js";

interface Move {
  readonly from: FieldPath;
  readonly to: FieldPath;
}

/** All fields are taken before any is put down, so two can swap. */
export const rename: StepMaker<StepOptions["rename"]> = (options, site) => {
  const moves = movesOf(options, site);
  const staying = moves.filter(({ from, to }) => isSamePath(parentOf(from), parentOf(to)));
  const leaving = moves.filter((move) => !staying.includes(move));
  const emptied = moves.reduce((shape, { from }) => withField(shape, from, undefined), site.shape);
  // The fields of a list's items come first, since an outer move may put another list in its place.
  const scopes = groupsOf(moves, ({ from }) => scopeOf(from))
    .sort(([a], [b]) => b.length - a.length)
    .map(([scope, own]) => {
      const among = (some: readonly Move[]) => own.filter((move) => some.includes(move));
      return { scope, change: changeOf(scope, among(staying), among(leaving)) };
    });
  return {
    apply(record) {
      let result = record;
      for (const { scope, change } of scopes) result = update(result, scope, change);
      return result;
    },
    shape: moves.reduce((shape, { from, to }) => {
      const moved = shapeAt(site.shape, from) ?? UNKNOWN;
      const present = startsWith(from, to) ? undefined : shapeAt(shape, to);
      return withField(shape, to, present ? eitherOf([present, moved]) : moved);
    }, emptied),
    flows: moves.map((move) => ({ ...move, isCopy: true })),
  };
};

const parentOf = (path: FieldPath): FieldPath => path.slice(0, -1);
/** The items inside which a field moves; the record, for a field that is in no list. */
const scopeOf = (path: FieldPath): FieldPath => path.slice(0, path.lastIndexOf(EACH) + 1);

function groupsOf(moves: readonly Move[], pathOf: (move: Move) => FieldPath): [FieldPath, Move[]][] {
  const paths = moves
    .map(pathOf)
    .filter((path, at, all) => all.findIndex((each) => isSamePath(each, path)) === at);
  return paths.map((path) => [path, moves.filter((move) => isSamePath(pathOf(move), path))]);
}

function movesOf(options: Readonly<Record<string, string>>, site: StepSite): Move[] {
  const moves: Move[] = [];
  const sources = Object.keys(options).map((key) => fieldToRead(key, site, { at: [key], atKey: true }));
  const shape = sources.reduce((left, from) => withField(left, from, undefined), site.shape);
  for (const [index, [key, target]] of Object.entries(options).entries()) {
    const move = {
      from: sources[index] as FieldPath,
      to: fieldToWrite(target, { ...site, shape }, { at: [key] }),
    };
    const message = faultOf(move, moves);
    if (message === undefined) moves.push(move);
    else site.report({ at: [key], message });
  }
  return moves;
}

function faultOf({ from, to }: Move, earlier: readonly Move[]): string | undefined {
  if (from.at(-1) === EACH || to.at(-1) === EACH) return "name the list, or a field of its items.";
  if (!isSamePath(scopeOf(from), scopeOf(to))) return "a field cannot move into or out of a list's items.";
  const other = earlier.find((move) => startsWith(move.from, from) || startsWith(from, move.from));
  return (
    other && `${formatFieldPath(other.from)} moves in this step too. Rename one of them in a step of its own.`
  );
}

/** A field that only gets a new name keeps its place among the others. One that leaves comes last where it goes. */
function changeOf(scope: FieldPath, staying: readonly Move[], leaving: readonly Move[]): Change {
  const inside = (path: FieldPath) => path.slice(scope.length) as string[];
  const sources = leaving.map(({ from }) => inside(from));
  const tree =
    leaving.length > 0
      ? treeOf(
          leaving.map(({ from }) => from),
          scope.length,
        )
      : undefined;
  const parents = groupsOf(staying, ({ from }) => parentOf(from))
    .sort(([a], [b]) => b.length - a.length)
    .map(([parent, moves]) => ({ parent, change: renaming(moves) }));
  return (value) => {
    const taken = sources.map((path) => fieldAt(value, path));
    let result = tree ? without(value, tree) : value;
    for (const { parent, change } of parents) result = update(result, parent, change, scope.length);
    for (const [index, move] of leaving.entries()) {
      const moved = taken[index];
      if (moved !== undefined)
        result = update(result, move.to, (present) => put(moved, present, move), scope.length);
    }
    return result;
  };
}

function renaming(moves: readonly Move[]): Change {
  const byKey = new Map(moves.map((move) => [move.from.at(-1), move]));
  const { from } = moves[0] as Move;
  return (value) => {
    if (!isJsonObject(value)) return passOver(value, from, from.length - 1);
    const renamed: Record<string, unknown> = {};
    let isChanged = false;
    for (const key of Object.keys(value)) {
      const move = byKey.get(key);
      const name = move ? (move.to.at(-1) as string) : key;
      if (move && (Object.hasOwn(renamed, name) || (Object.hasOwn(value, name) && !byKey.has(name))))
        throw collision(move);
      isChanged ||= name !== key;
      setOwn(renamed, name, value[key]);
    }
    return isChanged ? renamed : value;
  };
}

/** A field may take the place of the object that it was alone in. */
function put(moved: unknown, present: unknown, move: Move): unknown {
  const isVacated =
    startsWith(move.from, move.to) && isJsonObject(present) && Object.keys(present).length === 0;
  if (present !== undefined && !isVacated) throw collision(move);
  return moved;
}

function collision({ from, to }: Move): StepFailure {
  const reason = `${formatFieldPath(from)} cannot become ${formatFieldPath(to)}, which the record has already`;
  return new StepFailure(to, { expected: "MISSING", actual: "PRESENT", reason });
}

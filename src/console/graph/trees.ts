import type { Link } from "./layers.js";

/** A place on a grid. */
export interface Square {
  readonly column: number;
  readonly row: number;
}

export interface Planted {
  readonly squares: ReadonlyMap<string, Square>;
  /** The one parent that each node is drawn under. */
  readonly parents: ReadonlyMap<string, string>;
  readonly columns: number;
  readonly rows: number;
}

/** A parent of more rows than this stands at their top, where it is seen without scrolling. */
const MOST_CENTRED = 7;
/** How many rows from its partner a lone node may stand. */
const REACH = 2;

/** Each node's first parent that is listed and closes no cycle. */
export function firstParents(ids: readonly string[], links: readonly Link[]): Map<string, string> {
  const listed = new Set(ids);
  const parents = new Map<string, string>();
  for (const { from, to } of links) {
    if (parents.has(from) || !listed.has(from) || !listed.has(to)) continue;
    let above: string | undefined = to;
    while (above !== undefined && above !== from) above = parents.get(above);
    if (above === undefined) parents.set(from, to);
  }
  return parents;
}

/** One tree from left to right, with a row for each leaf. */
function grow(root: string, children: ReadonlyMap<string, readonly string[]>) {
  const squares = new Map<string, Square>();
  let [columns, rows] = [0, 0];
  const place = (id: string, column: number): void => {
    const top = rows;
    // Before its children, so that the order of the squares is that of an outline.
    squares.set(id, { column, row: top });
    columns = Math.max(columns, column + 1);
    for (const child of children.get(id) ?? []) place(child, column + 1);
    if (rows === top) rows++;
    if (rows - top <= MOST_CENTRED) squares.set(id, { column, row: Math.floor((top + rows - 1) / 2) });
  };
  place(root, 0);
  return { squares, columns, rows };
}

/** The free square that is nearest to some others, if there is one close by. */
function nearest(others: readonly Square[], columns: number, taken: ReadonlySet<string>): Square | undefined {
  let [best, least] = [undefined as Square | undefined, Number.POSITIVE_INFINITY];
  const middle = others[0]?.row;
  if (middle === undefined) return undefined;
  for (let row = Math.max(0, middle - REACH); row <= middle + REACH; row++) {
    for (let column = 0; column < columns; column++) {
      const cost = others.reduce(
        (sum, other) => sum + Math.abs(other.row - row) + 1.5 * Math.abs(other.column - column),
        0,
      );
      if (cost < least && !taken.has(`${column} ${row}`)) [best, least] = [{ column, row }, cost];
    }
  }
  return best;
}

/**
 * Sets trees on a grid of `width` columns, or as many as the deepest needs, each as high as there is room.
 * A node that is in no tree stands near those that it has a link with.
 */
export function plant(
  ids: readonly string[],
  parents: ReadonlyMap<string, string>,
  links: readonly Link[],
  width: number,
): Planted {
  const listsOf = () => new Map(ids.map((id) => [id, [] as string[]]));
  const [children, partners] = [listsOf(), listsOf()];
  for (const id of ids) if (parents.has(id)) children.get(parents.get(id) as string)?.push(id);
  for (const { from, to } of links) {
    partners.get(from)?.push(to);
    partners.get(to)?.push(from);
  }
  const trees = ids
    .filter((id) => !parents.has(id))
    .map((root) => ({ root, ...grow(root, children) }))
    .sort((a, b) => Number(a.columns === 1) - Number(b.columns === 1));
  const filled: number[] = new Array(
    trees.reduce((most, { columns }) => Math.max(most, columns), Math.max(1, width)),
  ).fill(0);
  const squares = new Map<string, Square>();
  const taken = new Set<string>();
  function highest(columns: number): Square {
    const tops = filled.slice(columns - 1).map((_, left) => Math.max(...filled.slice(left, left + columns)));
    const row = Math.min(...tops);
    return { column: tops.indexOf(row), row };
  }
  for (const tree of trees) {
    const placed =
      tree.columns === 1 ? (partners.get(tree.root) ?? []).flatMap((id) => squares.get(id) ?? []) : [];
    const { column: left, row: top } = nearest(placed, filled.length, taken) ?? highest(tree.columns);
    for (const [id, { column, row }] of tree.squares) {
      squares.set(id, { column: left + column, row: top + row });
      taken.add(`${left + column} ${top + row}`);
    }
    for (let column = left; column < left + tree.columns; column++)
      filled[column] = Math.max(filled[column] ?? 0, top + tree.rows);
  }
  return { squares, parents, columns: filled.length, rows: Math.max(...filled) };
}

const STEPS: Readonly<Record<string, readonly [columns: number, rows: number]>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** Where a key leads: an arrow to the nearest node that way, and Home and End to the first and the last. */
export function stepFrom(id: string, key: string, { squares, parents }: Planted): string | undefined {
  const ids = [...squares.keys()];
  if (key === "Home" || key === "End") return ids.at(key === "Home" ? 0 : -1);
  const [here, step] = [squares.get(id), STEPS[key]];
  if (!here || !step) return undefined;
  if (key === "ArrowLeft" && parents.has(id)) return parents.get(id);
  let [next, least] = [id, Number.POSITIVE_INFINITY];
  for (const [other, { column, row }] of squares) {
    const [across, down] = [column - here.column, row - here.row];
    const ahead = across * step[0] + down * step[1];
    const cost = ahead + 1.5 * Math.abs(across * step[1] + down * step[0]);
    if (ahead > 0 && cost < least) [next, least] = [other, cost];
  }
  return next;
}

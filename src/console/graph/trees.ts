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

/** Each node's first parent that is listed and closes no cycle. */
export function firstParents(
  ids: readonly string[],
  links: readonly { readonly from: string; readonly to: string }[],
): Map<string, string> {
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

/** Sets trees on a grid of `columnsFor(the deepest tree's columns)`, each as high as there is room. Lone nodes come last. */
export function plant(
  ids: readonly string[],
  parents: ReadonlyMap<string, string>,
  columnsFor: (deepest: number) => number,
): Planted {
  const children = new Map(ids.map((id) => [id, [] as string[]]));
  for (const id of ids) if (parents.has(id)) children.get(parents.get(id) as string)?.push(id);
  const trees = ids
    .filter((id) => !parents.has(id))
    .map((root) => grow(root, children))
    .sort((a, b) => Number(a.columns === 1) - Number(b.columns === 1));
  const deepest = trees.reduce((most, { columns }) => Math.max(most, columns), 1);
  const filled: number[] = new Array(Math.max(deepest, columnsFor(deepest))).fill(0);
  const squares = new Map<string, Square>();
  for (const tree of trees) {
    const tops = filled
      .slice(0, filled.length - tree.columns + 1)
      .map((_, left) => Math.max(...filled.slice(left, left + tree.columns)));
    const top = Math.min(...tops);
    const left = tops.indexOf(top);
    for (const [id, { column, row }] of tree.squares)
      squares.set(id, { column: left + column, row: top + row });
    filled.fill(top + tree.rows, left, left + tree.columns);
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
  let [nearest, least] = [id, Number.POSITIVE_INFINITY];
  for (const [other, { column, row }] of squares) {
    const [across, down] = [column - here.column, row - here.row];
    const ahead = across * step[0] + down * step[1];
    const cost = ahead + 1.5 * Math.abs(across * step[1] + down * step[0]);
    if (ahead > 0 && cost < least) [nearest, least] = [other, cost];
  }
  return nearest;
}

export interface Link {
  readonly from: string;
  readonly to: string;
}

/** A place in the drawing: `layer` counts along the arrows, and `lane` across them. */
export interface Cell {
  layer: number;
  lane: number;
}

export interface Layered<Edge> {
  readonly cells: ReadonlyMap<string, Cell>;
  /** Each edge's cells, from its start to its end. One that spans layers has a free cell in each between. */
  readonly ways: readonly { readonly edge: Edge; readonly cells: readonly Cell[] }[];
  readonly layers: number;
  readonly lanes: number;
}

/** Every node comes after those that point to it, except where that would close a cycle. */
function inOrder(ids: readonly string[], next: (id: string) => readonly string[]): string[] {
  const [seen, finished] = [new Set<string>(), [] as string[]];
  const visit = (id: string): void => {
    if (seen.has(id)) return;
    seen.add(id);
    for (const each of next(id)) visit(each);
    finished.push(id);
  };
  for (const id of ids) visit(id);
  return finished.reverse();
}

/** Puts each cell near those that lead to it, and no two in one lane. */
function assignLanes(layers: readonly Cell[][], before: ReadonlyMap<Cell, readonly Cell[]>): void {
  for (const layer of layers) {
    for (const cell of layer) {
      const lanes = (before.get(cell) ?? []).map(({ lane }) => lane);
      cell.lane =
        lanes.length > 0 ? lanes.reduce((sum, lane) => sum + lane) / lanes.length : Number.MAX_VALUE;
    }
    let free = 0;
    for (const cell of layer.toSorted((a, b) => a.lane - b.lane)) {
      cell.lane = cell.lane === Number.MAX_VALUE ? free : Math.max(free, Math.floor(cell.lane));
      free = cell.lane + 1;
    }
  }
}

/** Lays out any directed graph. An edge to itself, or to a node that is not listed, is left out. */
export function inLayers<Edge extends Link>(ids: readonly string[], all: readonly Edge[]): Layered<Edge> {
  const cells = new Map(ids.map((id) => [id, { layer: 0, lane: 0 }]));
  const cellOf = (id: string) => cells.get(id) as Cell;
  const edges = all.filter(({ from, to }) => from !== to && cells.has(from) && cells.has(to));
  const targets = new Map(ids.map((id) => [id, [] as string[]]));
  for (const { from, to } of edges) targets.get(from)?.push(to);

  const order = inOrder(ids, (id) => targets.get(id) ?? []);
  const rank = new Map(order.map((id, index) => [id, index]));
  const forward = ({ from, to }: Link): [string, string] =>
    (rank.get(from) ?? 0) < (rank.get(to) ?? 0) ? [from, to] : [to, from];
  const later = new Map(ids.map((id) => [id, [] as Cell[]]));
  for (const [from, to] of edges.map(forward)) later.get(from)?.push(cellOf(to));
  for (const id of order) {
    for (const cell of later.get(id) ?? []) cell.layer = Math.max(cell.layer, cellOf(id).layer + 1);
  }
  // A node that nothing leads to stands just before its first target, not at the far end.
  for (const [id, next] of later) {
    if (cellOf(id).layer === 0 && next.length > 0)
      cellOf(id).layer = Math.min(...next.map(({ layer }) => layer)) - 1;
  }

  const before = new Map<Cell, Cell[]>([...cells.values()].map((cell) => [cell, []]));
  const ways = edges.map((edge) => {
    const [from, to] = forward(edge);
    const way = [cellOf(from)];
    for (let layer = cellOf(from).layer + 1; layer <= cellOf(to).layer; layer++) {
      const cell = layer === cellOf(to).layer ? cellOf(to) : { layer, lane: 0 };
      before.set(cell, [...(before.get(cell) ?? []), way.at(-1) as Cell]);
      way.push(cell);
    }
    return { edge, cells: from === edge.from ? way : way.reverse() };
  });

  const every = [...before.keys()];
  const extent = (key: keyof Cell) => every.reduce((most, cell) => Math.max(most, cell[key] + 1), 0);
  const layers = Array.from({ length: extent("layer") }, (_, at) =>
    every.filter(({ layer }) => layer === at),
  );
  assignLanes(layers, before);
  return { cells, ways, layers: layers.length, lanes: extent("lane") };
}

// Lines between the nodes of a grid. They keep to the gaps, so that none passes behind a node and seems to end there.

import type { Square } from "./trees.js";

export type Point = readonly [x: number, y: number];

export const [NODE_HEIGHT, GAP_ACROSS, GAP_DOWN] = [46, 44, 28];
export const MARGIN = GAP_DOWN;
const CORNER = 6;
/** From the middle of a gap between rows, and from the left of one between columns, whose middle is the branches'. */
const [ROW_LANES, COLUMN_LANES] = [
  [0, -5, 5],
  [35, 29, 40],
];
const PORTS = [0, 18, -18, 36, -36];

export const cornerOf = ({ column, row }: Square, width: number): Point => [
  MARGIN + column * (width + GAP_ACROSS),
  MARGIN + row * (NODE_HEIGHT + GAP_DOWN),
];

/** From a node to its parent, in the column before. */
export function branch(child: Square, parent: Square, width: number): Point[] {
  const [[x, y], [, top]] = [cornerOf(child, width), cornerOf(parent, width)];
  const [from, to, middle] = [y + NODE_HEIGHT / 2, top + NODE_HEIGHT / 2, x - GAP_ACROSS / 2];
  return [
    [x, from],
    [middle, from],
    [middle, to],
    [x - GAP_ACROSS, to],
  ];
}

/** Draws lines from top or bottom to top or bottom. Each takes the emptiest lane of its gaps. */
export function router(width: number): (from: Square, to: Square) => Point[] {
  const taken = new Map<string, [low: number, high: number][]>();
  function emptiest(gap: string, lanes: readonly number[], a: number, b: number): number {
    const [low, high] = [Math.min(a, b) - CORNER, Math.max(a, b) + CORNER];
    const spansIn = (lane: number) => taken.get(`${gap} ${lane}`) ?? [];
    const crowds = lanes.map((lane) => spansIn(lane).filter(([from, to]) => from < high && to > low).length);
    const lane = lanes[crowds.indexOf(Math.min(...crowds))] as number;
    taken.set(`${gap} ${lane}`, [...spansIn(lane), [low, high]]);
    return lane;
  }
  /** Gap number N is the one above row N. */
  const middleOf = (gap: number): number => cornerOf({ column: 0, row: gap }, width)[1] - GAP_DOWN / 2;
  const along = (gap: number, a: number, b: number) =>
    middleOf(gap) + emptiest(`row ${gap}`, ROW_LANES, a, b);
  function port(square: Square, gap: number): Point {
    const [x, y] = cornerOf(square, width);
    const shift = emptiest(`port ${square.column} ${gap}`, PORTS, 0, 0);
    return [x + width / 2 + shift, gap > square.row ? y + NODE_HEIGHT : y];
  }

  return (from, to) => {
    const first = to.row < from.row ? from.row : from.row + 1;
    const last = to.row > from.row ? to.row : to.row + 1;
    const start = port(from, first);
    if (first === last && from.column === to.column)
      return [start, [start[0], start[1] + (to.row - from.row) * GAP_DOWN]];
    const end = port(to, last);
    if (first === last) {
      const y = along(first, start[0], end[0]);
      return [start, [start[0], y], [end[0], y], end];
    }
    const column = to.column >= from.column ? to.column : to.column + 1;
    const left = cornerOf({ column, row: 0 }, width)[0] - GAP_ACROSS;
    const x = left + emptiest(`column ${column}`, COLUMN_LANES, middleOf(first), middleOf(last));
    const [y1, y2] = [along(first, start[0], x), along(last, x, end[0])];
    return [start, [start[0], y1], [x, y1], [x, y2], [end[0], y2], end];
  };
}

/** An SVG path through points that are joined at right angles, with its corners rounded. */
export function rounded(points: readonly Point[]): string {
  const near = ([x, y]: Point, [toX, toY]: Point): string => {
    const step = (distance: number) => Math.sign(distance) * Math.min(CORNER, Math.abs(distance) / 2);
    return `${x + step(toX - x)} ${y + step(toY - y)}`;
  };
  return points
    .map((point, index) => {
      const [before, after] = [points[index - 1], points[index + 1]];
      if (before && after) return `L${near(point, before)}Q${point.join(" ")} ${near(point, after)}`;
      return `${before ? "L" : "M"}${point.join(" ")}`;
    })
    .join("");
}

import type { FieldPath, Segment } from "./field-path.js";

/** Several paths, joined where they start alike, so that a record is gone through once. */
export interface FieldTree {
  /** The first path that leads through here. */
  readonly path: FieldPath;
  readonly depth: number;
  /** In the order first named. Empty where a path ends, which takes in the longer ones. */
  readonly members: ReadonlyMap<Segment, FieldTree>;
}

export function treeOf(paths: readonly FieldPath[], depth = 0): FieldTree {
  const whole = paths.find(({ length }) => length === depth);
  const keys: Segment[] = whole ? [] : [...new Set(paths.map((path) => path[depth] as Segment))];
  const under = (key: Segment) => paths.filter((path) => path[depth] === key);
  const members = new Map<Segment, FieldTree>(keys.map((key) => [key, treeOf(under(key), depth + 1)]));
  return { path: whole ?? (paths[0] as FieldPath), depth, members };
}

export const isLeaf = ({ members }: FieldTree): boolean => members.size === 0;

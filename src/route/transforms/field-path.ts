import { childPath, ROOT_PATH } from "../../value/path.js";

/** `[]` in a path: every item of a list. */
export const EACH = Symbol("each");

export type Segment = string | typeof EACH;
export type FieldPath = readonly Segment[];

const SEGMENT = /(?:^|(?<!^)\.)([^.[\]]+)|\[(?:("(?:[^"\\]|\\.)*")|(\d+))?\]/sy;

/** Reads a path as violations write it: `address.city`, `items[2].sku`, `items[].sku`, `["a.b"]`. */
export function parsePath(text: string): (Segment | number)[] | undefined {
  const segment = new RegExp(SEGMENT);
  const path: (Segment | number)[] = [];
  while (segment.lastIndex < text.length) {
    const [whole, bare, quoted, index] = segment.exec(text) ?? [];
    const key =
      quoted === undefined ? (bare ?? (index === undefined ? EACH : Number(index))) : unquoted(quoted);
    if (whole === undefined || key === undefined) return undefined;
    path.push(key);
  }
  return path;
}

/** A step names a field of every item, and never of one. */
export function parseFieldPath(text: string): FieldPath | undefined {
  const path = parsePath(text);
  return path?.length && path.every((key) => typeof key !== "number") ? path : undefined;
}

function unquoted(json: string): string | undefined {
  try {
    return JSON.parse(json) as string;
  } catch {
    return undefined;
  }
}

export function formatFieldPath(path: readonly (Segment | number)[]): string {
  return path.reduce<string>(
    (parent, key) => (key === EACH ? `${parent === ROOT_PATH ? "" : parent}[]` : childPath(parent, key)),
    ROOT_PATH,
  );
}

/** Whether `path` is `parent` itself, or a place inside it. */
export function startsWith(path: FieldPath, parent: FieldPath): boolean {
  return parent.length <= path.length && parent.every((key, at) => key === path[at]);
}

export const isSamePath = (a: FieldPath, b: FieldPath): boolean => a.length === b.length && startsWith(a, b);

import { childPath, ROOT_PATH } from "../../value/path.js";

/** `[]` in a path: every item of a list. */
export const EACH = Symbol("each");

export type Segment = string | typeof EACH;
export type FieldPath = readonly Segment[];

const SEGMENT = /(?:^|(?<!^)\.)([^.[\]]+)|\[("(?:[^"\\]|\\.)*")?\]/sy;

/** Reads a path as violations write it: `address.city`, `items[].sku`, `["a.b"]`. */
export function parseFieldPath(text: string): FieldPath | undefined {
  const segment = new RegExp(SEGMENT);
  const path: Segment[] = [];
  while (segment.lastIndex < text.length) {
    const [whole, bare, quoted] = segment.exec(text) ?? [];
    const key = whole === undefined ? undefined : (bare ?? (quoted === undefined ? EACH : unquoted(quoted)));
    if (key === undefined) return undefined;
    path.push(key);
  }
  return path.length > 0 ? path : undefined;
}

function unquoted(json: string): string | undefined {
  try {
    return JSON.parse(json) as string;
  } catch {
    return undefined;
  }
}

export function formatFieldPath(path: FieldPath): string {
  return path.reduce<string>(
    (parent, key) => (key === EACH ? `${parent === ROOT_PATH ? "" : parent}[]` : childPath(parent, key)),
    ROOT_PATH,
  );
}

/** Whether `path` is `parent` itself, or a place inside it. */
export function startsWith(path: FieldPath, parent: FieldPath): boolean {
  return parent.length <= path.length && parent.every((key, at) => key === path[at]);
}

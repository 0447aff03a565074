import { quote, truncate } from "./text.js";

export type PathSegment = string | number;

export const ROOT_PATH = "$";

/** A key can come from a message, and be megabytes long. */
const MAX_KEY_LENGTH = 128;

/** Keys that would be misread if bare. `$` is the whole message, and `*` is any key in a label. */
const NEEDS_QUOTES = /^[$*]?$|^\s|\s$|[.[\]"\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069]/u;

/** As `nodes[1].ip` or `a["b.c"]`; `$` for the whole message. */
export function formatPath(segments: readonly PathSegment[]): string {
  return segments.reduce(childPath, ROOT_PATH);
}

export function childPath(parent: string, segment: PathSegment): string {
  const prefix = parent === ROOT_PATH ? "" : parent;
  if (typeof segment === "number") return `${prefix}[${segment}]`;
  const key = truncate(segment, MAX_KEY_LENGTH);
  if (NEEDS_QUOTES.test(key)) return `${prefix}[${quote(key)}]`;
  return prefix === "" ? key : `${prefix}.${key}`;
}

/** Whether `path` is `parent` itself, or a place inside it. */
export function isWithin(path: string, parent: string): boolean {
  if (parent === ROOT_PATH || path === parent) return true;
  const next = path[parent.length];
  return (next === "." || next === "[") && path.startsWith(parent);
}

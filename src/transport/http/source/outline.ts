// Tells of an answer's shape, never of its values.

import { childPath, ROOT_PATH } from "../../../value/path.js";
import type { JsonPart } from "./json-part.js";

const MOST_KEYS = 20;
const DEEPEST = 4;
/** Any other key may be data, such as an email address. */
const NAME = /^[@$A-Za-z_][\w.:-]{0,31}$/;

export const namesIn = (part: JsonPart): string[] => [...part.members.keys()].filter((key) => NAME.test(key));

/** As `an object with the keys data, meta`. */
export function outlineOf(part: JsonPart | undefined): string {
  if (part === undefined) return "not one JSON value";
  if (part.isList) return "a list";
  if (!part.isObject) return part.scalar === null ? "null" : "a single value";
  const names = namesIn(part).slice(0, MOST_KEYS);
  const others = part.members.size - names.length;
  if (names.length === 0) return `an object with ${others} keys`;
  return `an object with the keys ${names.join(", ")}${others > 0 ? ` and ${others} more` : ""}`;
}

/** The members of an object and of the objects in it. */
export function* placesIn(
  part: JsonPart,
  parent = ROOT_PATH,
  depth = 1,
): Generator<{ path: string; key: string; part: JsonPart }> {
  for (const key of namesIn(part)) {
    const place = { path: childPath(parent, key), key, part: part.child(key) as JsonPart };
    yield place;
    if (depth < DEEPEST) yield* placesIn(place.part, place.path, depth + 1);
  }
}

/** The path of the list of objects that takes the most room, which is likely to be the records. */
export function likelyList(part: JsonPart, path = ROOT_PATH): { path: string; share: number } | undefined {
  const sizeOf = ({ start, end }: JsonPart): number => end - start;
  const lists = [...placesIn(part, path)].filter((place) => place.part.items[0]?.isObject);
  const [largest] = lists.sort((a, b) => sizeOf(b.part) - sizeOf(a.part));
  return largest && { path: largest.path, share: sizeOf(largest.part) / sizeOf(part) };
}

import { childPath, ROOT_PATH } from "../../../value/path.js";
import { both, type Side } from "../version.js";
import { ANY_CODE, anyKeyPath, type Edit, itemPath } from "./edit.js";
import { gainsAndLosses, keywordEdits } from "./keyword-edits.js";
import type { Outline, Place } from "./place.js";

/** A shared definition can be reached by more paths than could be listed. */
const MAX_VISITS = 5000;

/** An edit at a place, or at one of its keys. */
type Local = Omit<Edit, "path"> & { readonly key?: string };

/** What the two schemas write differently, the nearest first. Of a recursive schema, only the first level. */
export function schemaEdits(outline: Outline): Edit[] {
  const local = new Map(outline.places.map((place) => [place, editsAt(place)]));
  const leading = outline.leadingTo((place) => Boolean(local.get(place)?.length));
  const edits = new Map<string, Edit>();
  const visits = [{ place: outline.root, path: ROOT_PATH, above: [] as unknown[] }];
  for (const { place, path, above } of visits) {
    for (const { key, ...edit } of local.get(place) ?? []) {
      const at = key === undefined ? path : childPath(path, key);
      edits.set(`${at}\n${edit.text}`, { path: at, ...edit });
    }
    const marks = [...above, markOf(place)];
    for (const [child, at] of comparable(place, path)) {
      if (
        !leading.has(child) ||
        visits.length >= MAX_VISITS ||
        (at !== path && marks.includes(markOf(child)))
      )
        continue;
      visits.push({ place: child, path: at, above: marks });
    }
  }
  return [...edits.values()];
}

/** The same for a schema and for a reference to it. */
function markOf({ schemas }: Place): string {
  const { older, newer } = both((side) =>
    schemas[side].plain
      .filter(({ settings, keywords }) => !settings.$ref || keywords.length > 1)
      .map(({ id }) => id),
  );
  return `${older} ${newer}`;
}

/** The places below that both versions have, with their paths. */
function comparable(place: Place, path: string): (readonly [Place, string])[] {
  if (place.variants) return [...new Set(place.variants.shared.values())].map((variant) => [variant, path]);
  const { fields, patterns, otherKeys, tuple, otherItems } = place.members;
  const isDescribed = ({ schemas }: Place) =>
    ![...schemas.older.plain, ...schemas.newer.plain].some((node) => node.rejectsAll);
  return [
    ...[...fields]
      .filter(([key]) => place.names.older.has(key) && place.names.newer.has(key))
      .map(([key, field]) => [field, childPath(path, key)] as const),
    ...[...patterns.values(), otherKeys]
      .filter(isDescribed)
      .map((other) => [other, anyKeyPath(path)] as const),
    ...[...tuple, otherItems].map((item) => [item, itemPath(path)] as const),
  ];
}

function editsAt(place: Place): Local[] {
  const { variants } = place;
  if (variants) {
    const text = gainsAndLosses(variants.tags.older, variants.tags.newer);
    return text === undefined ? [] : [{ key: variants.key, codes: [ANY_CODE], text }];
  }
  const required = both(
    (side) => new Set(place.schemas[side].plain.flatMap(({ settings }) => [...(settings.required ?? [])])),
  );
  const fields = [...place.members.fields.keys()].flatMap((key): Local[] => {
    const kind = (side: Side) => (required[side].has(key) ? "required" : "optional");
    if (!place.names.older.has(key))
      return [{ key, codes: [ANY_CODE], text: `${kind("newer")} field added` }];
    if (!place.names.newer.has(key))
      return [{ key, codes: [ANY_CODE], text: `${kind("older")} field removed` }];
    return kind("older") === kind("newer")
      ? []
      : [{ key, codes: ["required"], text: `is now ${kind("newer")}` }];
  });
  return [...keywordEdits(place), ...fields];
}

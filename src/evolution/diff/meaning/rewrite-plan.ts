import type { Coercion } from "../../../enforcer/coercions/index.js";
import { isAlways, reach } from "../../../enforcer/schema/graph.js";
import { rewrites } from "../../../enforcer/walk/rewrite.js";
import { jsonEqual } from "../../../value/json-value.js";
import type { PathSegment } from "../../../value/path.js";
import type { Outline, Place } from "../outline/place.js";
import { type Both, both, SIDES, type Side } from "../version.js";
import { isBuiltIn } from "./coercions.js";

const MAX_PATHS = 30;

type Default = { readonly value: unknown } | undefined;

/** Where the versions' coercions and applied defaults agree, and where they do not. */
export class RewritePlan {
  /** Either version changes something here or below. */
  readonly active: ReadonlySet<Place>;
  /** They do so differently. */
  readonly differing: ReadonlySet<Place>;

  constructor(outline: Outline) {
    this.active = outline.leadingTo(({ schemas }) =>
      SIDES.some((side) => schemas[side].plain.some(rewrites)),
    );
    this.differing = outline.leadingTo(
      (place) =>
        this.active.has(place) &&
        (this.#coercesDifferently(place) ||
          this.#patternsDiffer(place) ||
          this.keysWithOwnDefault(place).length > 0),
    );
  }

  /** The nearest fields that the versions coerce differently. 0 stands for any item. */
  coercedPaths(root: Place): PathSegment[][] {
    const visits = [{ place: root, path: [] as PathSegment[] }];
    for (const { place, path } of visits) {
      for (const [step, child] of [...place.members.fields, [0, place.members.otherItems] as const]) {
        if (this.differing.has(child) && visits.length < MAX_PATHS)
          visits.push({ place: child, path: [...path, step] });
      }
    }
    return visits.filter(({ place }) => this.#coercesDifferently(place)).map(({ path }) => path);
  }

  /** Those that both versions begin with, and the rest of each. */
  coercions(place: Place): { shared: Coercion[]; own: Both<Coercion[]> } {
    const of = (side: Side, nodes = place.schemas[side].plain) =>
      nodes.flatMap(({ settings }) => settings.coercion ?? []).map(({ convert }) => convert);
    const lists = both((side) => of(side));
    // In one branch of a "this or null" union, a user's coercion is not given null.
    const ofNull = both((side) => of(side, reach(place.given[side].plain, isAlways)).length);
    const agree = (step: Coercion, at: number) =>
      step === lists.newer[at] && (isBuiltIn(step) || ofNull.older === ofNull.newer);
    const first = lists.older.findIndex((step, at) => !agree(step, at));
    const length = first < 0 ? lists.older.length : first;
    return { shared: lists.older.slice(0, length), own: both((side) => lists[side].slice(length)) };
  }

  defaultOf(place: Place, key: string, side: Side): Default {
    const isDeclared = place.schemas[side].plain.some(({ settings }) => settings.properties?.has(key));
    const nodes = isDeclared ? place.members.fields.get(key)?.schemas[side].plain : undefined;
    return nodes?.find(({ settings }) => settings.default)?.settings.default;
  }

  /** The keys that the versions do not fill in alike. */
  keysWithOwnDefault(place: Place): string[] {
    return [...place.members.fields.keys()].filter((key) => {
      const { older, newer } = both((side) => this.defaultOf(place, key, side));
      return older && newer ? !jsonEqual(older.value, newer.value) : older !== newer;
    });
  }

  /** What the versions share below this place cannot be set apart from what they do not. */
  isTangled(place: Place): boolean {
    const { patterns, otherKeys } = place.members;
    return (
      (this.#coercesDifferently(place) && this.changesMembers(place)) ||
      this.#patternsDiffer(place) ||
      (patterns.size > 0 && [...patterns.values(), otherKeys].some((other) => this.differing.has(other)))
    );
  }

  changesMembers(place: Place): boolean {
    return place.children.some((child) => this.active.has(child));
  }

  #coercesDifferently(place: Place): boolean {
    const { own } = this.coercions(place);
    return own.older.length + own.newer.length > 0;
  }

  /** Patterns decide which schemas meet at a key, and in which order. */
  #patternsDiffer(place: Place): boolean {
    const { patterns, otherKeys } = place.members;
    if (patterns.size === 0 || ![...patterns.values(), otherKeys].some((other) => this.active.has(other)))
      return false;
    const { older, newer } = both((side) =>
      place.schemas[side].plain.map(({ settings }) => [
        settings.patternProperties?.map(({ pattern }) => pattern.source) ?? [],
        settings.additionalProperties !== undefined,
      ]),
    );
    return !jsonEqual(older, newer);
  }
}

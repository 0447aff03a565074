// Counts what the samples have at each place. Its size depends on their shape, and not on their number.

import { ExactNumber } from "../../value/exact-number.js";
import { jsonTypeOf } from "../../value/json-value.js";
import type { JsonType } from "../../value/shape.js";
import { kindOfKey } from "./keys.js";
import { namesAName, namesAPerson, namesPersonalData } from "./names.js";
import { isCardNumber } from "./personal-text.js";
import { detached, Texts } from "./texts.js";

export const MAX_DEPTH = 32;
export const MAX_PLACES = 50_000;
/** An object with more keys than this, over all samples, is a map. A table may be wide. */
const [MOST_FIELDS, MOST_COLUMNS] = [300, 5000];
const [MOST_REMEMBERED, LONGEST_REMEMBERED] = [50_000, 40];

export class Place {
  seen = 0;
  readonly types = new Map<JsonType, number>();
  texts: Texts | undefined;
  hasBigNumbers = false;
  cardNumbers = 0;
  items: Place | undefined;
  readonly fields = new Map<string, Place>();
  /** The values of the keys that are not in `fields`. */
  others: Place | undefined;
  /** It is known to be a map, so every new key is one of the `others`. */
  isMap = false;
  hasPersonalKeys = false;
  /** Something in it was past the limits, so `items` and `others` do not describe all that they should. */
  isCutShort = false;
  hasPersonalName: boolean;
  readonly isPerson: boolean;
  readonly remembersValues: boolean;

  constructor(name: string, parent?: Place) {
    this.hasPersonalName = namesPersonalData(name);
    this.isPerson = namesAPerson(name);
    this.remembersValues =
      this.hasPersonalName || this.isPerson || (namesAName(name) && parent?.isPerson === true);
  }

  count(type: JsonType): number {
    return this.types.get(type) ?? 0;
  }
}

export class Profile {
  readonly root = new Place("");
  /** Values of the fields that may name people, to know them again as another field's value or as a key. */
  readonly personalValues = new Set<string>();
  #places = 0;

  add(sample: unknown): void {
    this.#add(this.root, sample, "", 0);
  }

  /** Makes a map of an object: all its fields but those to `keep` become its `others`. */
  fold(place: Place, keep: (field: Place) => boolean = () => false): void {
    place.isMap = true;
    for (const [name, field] of place.fields) {
      if (keep(field)) continue;
      place.fields.delete(name);
      place.hasPersonalKeys ||= this.personalValues.has(name.toLowerCase());
      place.others = this.#merged(place.others, field);
    }
  }

  #add(place: Place, value: unknown, name: string, depth: number): void {
    const type = jsonTypeOf(value) as JsonType;
    place.seen++;
    place.types.set(type, place.count(type) + 1);
    if (typeof value === "string") this.#addText(place, value);
    else if (type === "integer") {
      place.hasBigNumbers ||= value instanceof ExactNumber || typeof value === "bigint";
      if (isCardNumber(String(value))) place.cardNumbers++;
    } else if (Array.isArray(value)) {
      for (const item of value) {
        place.items ??= this.#newPlace(place, name, depth);
        if (place.items) this.#add(place.items, item, name, depth + 1);
      }
    } else if (type === "object") {
      for (const [key, member] of Object.entries(value as object)) {
        const inner = place.fields.get(key) ?? this.#placeOfNewKey(place, key, depth);
        if (inner) this.#add(inner, member, inner === place.others ? "" : key, depth + 1);
        if (place.fields.size > (depth === 0 ? MOST_COLUMNS : MOST_FIELDS)) this.fold(place);
      }
    }
  }

  #addText(place: Place, text: string): void {
    place.texts ??= new Texts();
    place.texts.add(text, this.root.seen);
    const { personalValues } = this;
    if (!place.remembersValues || text.length > LONGEST_REMEMBERED || personalValues.size >= MOST_REMEMBERED)
      return;
    const lower = text.toLowerCase();
    if (!personalValues.has(lower)) personalValues.add(detached(lower));
  }

  #placeOfNewKey(place: Place, key: string, depth: number): Place | undefined {
    const kind = kindOfKey(key, depth === 0);
    place.hasPersonalKeys ||= kind === "personal";
    if (kind === "name" && !place.isMap) {
      const field = this.#newPlace(place, key, depth);
      if (field) place.fields.set(detached(key), field);
      return field;
    }
    place.others ??= this.#newPlace(place, "", depth);
    if (place.others && kind === "name") place.others.hasPersonalName ||= namesPersonalData(key);
    return place.others;
  }

  #newPlace(parent: Place, name: string, depth: number): Place | undefined {
    parent.isCutShort ||= depth >= MAX_DEPTH || this.#places >= MAX_PLACES;
    if (parent.isCutShort) return undefined;
    this.#places++;
    return new Place(name, parent);
  }

  /** One place that describes the values of both. */
  #merged(into: Place | undefined, from: Place | undefined): Place | undefined {
    if (!into || !from) return into ?? from;
    this.#places--;
    into.seen += from.seen;
    for (const [type, count] of from.types) into.types.set(type, into.count(type) + count);
    if (into.texts && from.texts) into.texts.absorb(from.texts);
    into.texts ??= from.texts;
    into.cardNumbers += from.cardNumbers;
    for (const flag of [
      "hasBigNumbers",
      "isMap",
      "hasPersonalKeys",
      "isCutShort",
      "hasPersonalName",
    ] as const)
      into[flag] ||= from[flag];
    into.items = this.#merged(into.items, from.items);
    into.others = this.#merged(into.others, from.others);
    for (const [name, field] of from.fields)
      into.fields.set(name, this.#merged(into.fields.get(name), field) as Place);
    // A field of one may have been among the other's `others`, or have been left out of it.
    if (into.isMap || into.isCutShort || into.fields.size > MOST_FIELDS) this.fold(into);
    return into;
  }
}

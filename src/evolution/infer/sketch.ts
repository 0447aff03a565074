// Decides what a draft says of each place. Nothing of a sample gets past here but names of fields and enums.

import type { JsonType } from "../../value/shape.js";
import { foldIfMap } from "./maps.js";
import { namesACategory, namesAMeasure, namesAName, namesAnOpenSet, namesAPerson } from "./names.js";
import type { Place, Profile } from "./profile.js";

const TYPES: readonly JsonType[] = ["object", "array", "string", "number", "integer", "boolean", "null"];
/** With no value seen only once or twice, it is unlikely that many are still unseen. */
const ENUM = { fewestMessages: 50, fewestOfEach: 5 };
/** `Alice` and `alice.smith` are words too. */
const MAY_BE_A_NAME = /^[A-Z][a-z]|\.|\d{3}/;

/** One schema of the draft. */
export interface Sketch {
  /** Empty for any. */
  readonly types: readonly JsonType[];
  readonly format: string | undefined;
  readonly values: readonly string[] | undefined;
  readonly pii: boolean;
  readonly hasPiiKeys: boolean;
  readonly required: readonly string[];
  readonly fields: readonly (readonly [string, Sketch])[];
  readonly others: Sketch | undefined;
  readonly items: Sketch | undefined;
  /** What a person should know to review it. */
  readonly notes: readonly string[];
}

interface Setting {
  readonly name: string;
  /** The number of objects that could have had this field. */
  readonly outOf?: number;
  /** It is an item of the list that has the name. */
  readonly isItem?: boolean;
  readonly insidePii: boolean;
  /** The object around it describes a person. */
  readonly ofPerson: boolean;
}

export const sketchOf = (profile: Profile): Sketch =>
  sketch(profile, profile.root, { name: "", insidePii: false, ofPerson: false });

function sketch(profile: Profile, place: Place, setting: Setting): Sketch {
  const { name, outOf = place.seen, isItem = false } = setting;
  foldIfMap(profile, place, name, isItem);
  const isMapOfPeople = place.hasPersonalKeys && place.fields.size === 0;
  const pii = !setting.insidePii && (isMapOfPeople || isPersonal(profile, place, setting));
  const insidePii = setting.insidePii || pii;
  const objects = place.count("object");
  const ofPerson = namesAPerson(name) || [...place.fields.values()].some((field) => field.hasPersonalName);
  const inner = (child: Place | undefined, childName: string) =>
    child && !place.isCutShort
      ? sketch(profile, child, {
          name: childName,
          isItem: child === place.items,
          insidePii,
          ofPerson: setting.ofPerson,
        })
      : undefined;

  const [format, formatted = 0] = [...(place.texts?.formats ?? [])].sort((a, b) => b[1] - a[1])[0] ?? [];
  const strings = place.count("string");
  const types = typesOf(place, name);
  const isText = types.every((type) => type === "string" || type === "null");
  return {
    types,
    format: formatted === strings ? format : undefined,
    values: isText && !insidePii && format === undefined ? enumOf(profile, place, name) : undefined,
    pii,
    hasPiiKeys: place.hasPersonalKeys && !insidePii,
    required: [...place.fields].filter(([, { seen }]) => seen === objects).map(([key]) => key),
    fields: [...place.fields].map(([key, field]) => [
      key,
      sketch(profile, field, { name: key, outOf: objects, insidePii, ofPerson }),
    ]),
    others: inner(place.others, ""),
    items: inner(place.items, name),
    notes: [
      place.seen < outOf && `in ${percent(place.seen, outOf)}`,
      types.length === 0 && "only ever null",
      mixOf(place),
      formatted < strings && formatted >= strings / 2 && `${percent(formatted, strings)} are ${format}`,
      place.hasBigNumbers && "some are past 2^53, where a double rounds",
      place.count("array") > 0 && !place.items && !place.isCutShort && "only ever empty",
      place.others &&
        !place.isCutShort &&
        (place.fields.size > 0 ? "some keys are data" : "its keys are data"),
      place.isCutShort && "too deep or too varied to describe in full",
    ].filter((note) => typeof note === "string"),
  };
}

function typesOf(place: Place, name: string): JsonType[] {
  if (place.count("null") === place.seen) return [];
  const hasFractions = place.count("number") > 0 || (namesAMeasure(name) && !place.hasBigNumbers);
  const seen = [...place.types.keys()].map((type) => (type === "integer" && hasFractions ? "number" : type));
  return TYPES.filter((type) => seen.includes(type));
}

/** A rare second type is more often a producer's bug than its intent. */
function mixOf(place: Place): string | undefined {
  const counts = TYPES.filter((type) => type !== "integer" && type !== "null")
    .map((type) => [type, place.count(type) + (type === "number" ? place.count("integer") : 0)] as const)
    .filter(([, count]) => count > 0)
    .sort((a, b) => b[1] - a[1]);
  if (counts.length < 2) return undefined;
  return `mixed: ${counts.map(([type, count]) => `${type} ${percent(count, place.seen)}`).join(", ")}`;
}

function isPersonal({ personalValues }: Profile, place: Place, { name, ofPerson }: Setting): boolean {
  const { texts } = place;
  if (place.hasPersonalName)
    return place.count("boolean") === 0 || place.types.size > 2 || texts !== undefined;
  if (place.cardNumbers > place.count("integer") * 0.9) return true;
  if (texts === undefined) return false;
  if (texts.holdPersonalData || texts.resemblePersonalData >= texts.count / 2) return true;
  if (namesAName(name)) return ofPerson || texts.resembleFullNames >= texts.count / 2;
  if (namesAPerson(name)) return texts.formats.size === 0;
  const words = [...(texts.words?.keys() ?? [])];
  const isOpen = namesACategory(name) || namesAnOpenSet(name);
  return !isOpen && words.length > 0 && words.every((word) => personalValues.has(word.toLowerCase()));
}

function enumOf({ personalValues }: Profile, { texts }: Place, name: string): string[] | undefined {
  const words = [...(texts?.words?.keys() ?? [])];
  const counts = [...(texts?.words?.values() ?? [])].map(({ messages }) => messages);
  const isEvident =
    words.length > 1 &&
    Math.min(...counts) >= ENUM.fewestOfEach &&
    counts.reduce((sum, count) => sum + count) >= ENUM.fewestMessages;
  if (!isEvident || name === "" || namesAnOpenSet(name)) return undefined;
  if (words.some((word) => personalValues.has(word.toLowerCase()))) return undefined;
  return namesACategory(name) || !words.some((word) => MAY_BE_A_NAME.test(word)) ? words.sort() : undefined;
}

/** Never 0% for some, nor 100% for not all. */
function percent(part: number, whole: number): string {
  const rounded = Math.round((100 * part) / whole);
  if (rounded === 0) return "<1%";
  return rounded === 100 && part < whole ? ">99%" : `${rounded}%`;
}

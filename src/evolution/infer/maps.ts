import { namesAMapOfPeople, namesPeople } from "./names.js";
import { resemblesFullName } from "./personal-text.js";
import type { Place, Profile } from "./profile.js";

const FEWEST_OBJECTS = 4;
/** The top of a topic with many types of event has many rare fields, and is no map. */
const [FEWEST_RARE_KEYS, FEWEST_AT_THE_TOP] = [8, 40];
const [RARE, MOST] = [0.1, 0.75];

const kindOf = ({ types }: Place): string =>
  [...new Set([...types.keys()].map((type) => (type === "integer" ? "number" : type)))]
    .filter((type) => type !== "null")
    .sort()
    .join();

/** Folds an object whose keys look like names one by one, but taken together are data. */
export function foldIfMap(profile: Profile, place: Place, name: string, isItem: boolean): void {
  const isTop = place === profile.root;
  const objects = place.count("object");
  const fields = [...place.fields];
  const isAlways = ({ seen }: Place): boolean => seen === objects;

  const people = fields.filter(
    ([key, field]) =>
      profile.personalValues.has(key.toLowerCase()) ||
      (isTop && resemblesFullName(key) && field.seen === 1 && objects >= FEWEST_OBJECTS),
  );
  const isOfPeople =
    people.length > fields.length / 2 && !(isTop && people.some(([, each]) => isAlways(each)));
  const areAlike = new Set(fields.map(([, field]) => kindOf(field)).filter(Boolean)).size === 1;
  // An item of the list `users` has that name too, and is one user. Nor is `contacts: { email, phone }` a map.
  const isRoster =
    !isItem && namesPeople(name) && areAlike && !fields.some(([, each]) => each.hasPersonalName);
  if (fields.length > 0 && (isOfPeople || isRoster || namesAMapOfPeople(name))) {
    place.hasPersonalKeys = true;
    profile.fold(place, (field) => isTop && isAlways(field));
    return;
  }

  const rare = fields.map(([, field]) => field).filter(({ seen }) => seen <= Math.max(1, objects * RARE));
  const kinds = new Set(rare.map(kindOf).filter(Boolean));
  const isScattered =
    objects >= FEWEST_OBJECTS &&
    rare.length >= (isTop ? FEWEST_AT_THE_TOP : FEWEST_RARE_KEYS) &&
    rare.length >= fields.length * MOST &&
    kinds.size === 1;
  // Among keys that are plainly data, a few will happen to look like names.
  const { others } = place;
  const isMostlyData = others && others.seen > fields.reduce((sum, [, { seen }]) => sum + seen, 0) * MOST;
  const kind = isScattered ? [...kinds][0] : isMostlyData ? kindOf(others) : undefined;
  if (kind === undefined) return;
  profile.fold(place, (field) => (isTop && isAlways(field)) || ![kind, ""].includes(kindOf(field)));
}

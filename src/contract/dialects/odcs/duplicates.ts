import type { Draft, DraftKey, Json } from "./draft.js";
import { labelOf, measuredName } from "./field.js";

/** A contract has one key to count repeats of: a check's, else the primary key, else a unique property. */
export function readDuplicates(draft: Draft): Json | undefined {
  const primary = draft.fields.filter(({ property }) => property.primaryKey);
  const keys: DraftKey[] = [...draft.keys];
  if (primary[0]) {
    const subject = `the primary key (${primary.map(labelOf).join(", ")})`;
    keys.push({ path: [...primary[0].path, "primaryKey"], subject, fields: primary, share: 0 });
  }
  for (const field of draft.fields.filter(({ property }) => property.unique)) {
    const subject = `the uniqueness of ${labelOf(field)}`;
    keys.push({ path: [...field.path, "unique"], subject, fields: [field], share: 0 });
  }

  let chosen: DraftKey | undefined;
  for (const key of keys) {
    const { path, subject, fields, share } = key;
    if (!fields.every(measuredName)) {
      draft.notEnforced(path, subject, "repeats are counted only of fields that a message has once");
    } else if (chosen === undefined) {
      chosen = key;
      draft.trace(["quality", "duplicates"], path);
      if (share === 0)
        draft.warn(path, `${subject} is only measured: recent repeats are counted, and forwarded.`);
    } else if (share < chosen.share || !haveSameFields(key, chosen)) {
      draft.notEnforced(path, subject, `repeats are counted for one key, that of ${chosen.subject}`);
    }
  }
  return chosen && { key: chosen.fields.map(measuredName), max_rate: chosen.share };
}

const haveSameFields = (a: DraftKey, b: DraftKey): boolean =>
  a.fields.length === b.fields.length && a.fields.every((field) => b.fields.includes(field));

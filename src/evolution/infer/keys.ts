import { namesPersonalData } from "./names.js";
import { holdsPersonalData, resemblesFullName, resemblesPersonalData } from "./personal-text.js";

const LONGEST_NAME = 100;
/** A number, a date, a UUID, a long hexadecimal or numbered id, or a web address. */
const IDENTIFIER = /^[+-]?\d[\d.:TZ/ +-]*$|^(?=.*\d)[\da-f-]{12,}$|\d{5}|:\/\//i;

/** Whether a key names a field, or is itself data, as in a map. At the top, it may be a table's column. */
export function kindOfKey(key: string, isAtTheTop: boolean): "name" | "data" | "personal" {
  if (holdsPersonalData(key) || resemblesPersonalData(key) || /\w@\w/.test(key)) return "personal";
  if (key.length > LONGEST_NAME) return "data";
  if (isAtTheTop && /^\d{1,4}$/.test(key)) return "name";
  if (IDENTIFIER.test(key)) return "data";
  return !isAtTheTop && resemblesFullName(key) && !namesPersonalData(key) ? "personal" : "name";
}

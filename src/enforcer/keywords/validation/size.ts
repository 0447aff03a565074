import { countCodePoints } from "../../../value/text.js";
import { type Code, js } from "../../emit/code.js";
import { counted } from "../../report/complaint.js";
import { defineKeyword, type Keyword } from "../keyword.js";

type Name = `${"min" | "max"}${"Length" | "Items" | "Properties"}`;

const NOUNS = { string: "character", array: "item", object: "key" };

function size(name: Name, on: keyof typeof NOUNS, fits: (value: Code, limit: number) => Code): Keyword {
  return defineKeyword({
    name,
    vocabulary: "validation",
    on,
    read: (limit) => Number(limit),
    emit(site, limit) {
      site.assert(fits(site.value, limit), () => {
        const expected = `${name.startsWith("min") ? "at least" : "at most"} ${counted(limit, NOUNS[on])}`;
        return { code: name, expected, demand: `must have ${expected}` };
      });
    },
  });
}

function countKeys(object: Record<string, unknown>): number {
  let count = 0;
  for (const key of Object.keys(object)) if (object[key] !== undefined) count++;
  return count;
}

export const sizes = [
  // A character is one or two units of `length`, which settles most strings without counting.
  size(
    "minLength",
    "string",
    (text, min) => js`${text}.length >= ${2 * min - 1} || ${countCodePoints}(${text}) >= ${min}`,
  ),
  size(
    "maxLength",
    "string",
    (text, max) => js`${text}.length <= ${max} || ${countCodePoints}(${text}) <= ${max}`,
  ),
  size("minItems", "array", (items, min) => js`${items}.length >= ${min}`),
  size("maxItems", "array", (items, max) => js`${items}.length <= ${max}`),
  size("minProperties", "object", (object, min) => js`${countKeys}(${object}) >= ${min}`),
  size("maxProperties", "object", (object, max) => js`${countKeys}(${object}) <= ${max}`),
];

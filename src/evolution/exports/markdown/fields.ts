import { childPath, ROOT_PATH } from "../../../value/path.js";
import { stringifyJson } from "../../../value/stringify.js";
import type { Losses } from "../../losses.js";
import { branchesOf, checksInWords, partsOf } from "../../model/in-words.js";
import type { Keywords, Schema } from "../../model/model.js";
import { typesOfValues } from "../../model/types.js";
import { code, table, text } from "./text.js";

const NOT_SHOWN = ["not", "if", "contains", "propertyNames", "dependentSchemas", "unevaluatedItems"];

const json = (value: unknown): string => code(stringifyJson(value));
const checksOf = (schema: Keywords): string[] => checksInWords(schema, { code, text });

export type Link = (definition: string) => string;

/** A row for each field, however deep, down to the references, which link to tables of their own. */
export function fieldTable(schema: Schema, link: Link, losses: Losses): string {
  const rows: string[][] = [];

  function visit(given: Schema, path: string, presence: string, branch: string): void {
    const label = `${code(path)}${branch}`;
    if (typeof given === "boolean") {
      rows.push([label, given ? "any" : "not allowed", presence, "", ""]);
      return;
    }
    const parts = partsOf(given).flatMap((part) => [part, ...partsOf(onlyOptionOf(part) ?? true)]);
    for (const keyword of NOT_SHOWN) if (parts.some((part) => keyword in part)) losses.add(keyword, given.at);
    const type = typeOf(given, link);
    const checks = parts.flatMap(checksOf).join("; ");
    const description = parts.flatMap(descriptionOf).join(" ");
    const isBareRoot = path === ROOT_PATH && type === "object" && branch + checks + description === "";
    if (!isBareRoot || !parts.some(({ properties }) => properties)) {
      rows.push([label, type, presence, checks, description]);
    }

    const required = new Set(parts.flatMap((part) => part.required ?? []));
    const named = new Set(parts.flatMap((part) => [...(part.properties?.keys() ?? [])]));
    const below = (suffix: string) => (path === ROOT_PATH ? suffix.replace(/^\./, "") : path + suffix);
    for (const part of parts) {
      for (const [key, member] of part.properties ?? []) {
        visit(member, childPath(path, key), required.has(key) ? "yes" : "no", branch);
      }
      for (const [pattern, member] of part.patternProperties ?? [])
        visit(member, below(`./${pattern}/`), "", branch);
      const other = part.additionalProperties ?? part.unevaluatedProperties;
      if (typeof other === "object") visit(other, below(".*"), "", branch);
      for (const [index, item] of (part.prefixItems ?? []).entries())
        visit(item, childPath(path, index), "", branch);
      if (part.items !== undefined && part.items !== true) visit(part.items, below("[]"), "", branch);
      for (const [index, option] of (onlyOptionOf(part) ? [] : branchesOf(part)).entries()) {
        if (saysMoreThanType(option)) visit(option, path, "", `${branch} (option ${index + 1})`);
      }
    }
    for (const key of required) if (!named.has(key)) visit(true, childPath(path, key), "yes", branch);
  }

  visit(schema, ROOT_PATH, "", "");
  return table(["Field", "Type", "Required", "Checks", "Description"], rows);
}

/** A bound field without a type is made optional by a union with null, which its author never wrote. */
function onlyOptionOf({ anyOf: [first, ...others] = [], oneOf }: Keywords): Keywords | undefined {
  const orNull = others.length === 1 && typeof others[0] === "object" && others[0].type?.join() === "null";
  return orNull && !oneOf && typeof first === "object" && first.notes?.concept ? first : undefined;
}

const saysMoreThanType = (schema: Schema): boolean =>
  typeof schema === "object" &&
  (Object.keys(schema).some((keyword) => !["at", "notes", "type", "$ref"].includes(keyword)) ||
    checksOf(schema).length + descriptionOf(schema).length > 0);

function typeOf(schema: Schema, link: Link): string {
  if (schema === false) return "not allowed";
  const said = partsOf(schema).flatMap((part) => {
    const options = part.type ?? (part.enum && typesOfValues(part.enum));
    const branches = [...new Set(branchesOf(part).map((branch) => typeOf(branch, link)))];
    const format = part.notes?.format === undefined ? "" : ` (${text(part.notes.format)})`;
    return [
      options && `${options.join(" or ") || "not allowed"}${format}`,
      !options && format && `any${format}`,
      part.$ref && link(part.$ref),
      !branches.includes("any") && branches.join(" or "),
    ].filter(Boolean);
  });
  return [...new Set(said)].join(", and ") || "any";
}

function descriptionOf({ notes }: Keywords): string[] {
  const said = notes?.description ?? notes?.title;
  return [
    ...(notes?.pii ? ["**Personal data.**"] : []),
    ...(notes?.deprecated ? ["**Deprecated.**"] : []),
    ...(notes?.sunset ? [`Sunset: ${text(notes.sunset)}.`] : []),
    ...(notes?.replacedBy ? [`Replaced by ${code(notes.replacedBy)}.`] : []),
    ...(said === undefined ? [] : [text(said)]),
    ...(notes?.concept ? [`Concept: ${code(notes.concept)}.`] : []),
    ...(notes?.unit ? [`Unit: ${text(notes.unit)}.`] : []),
    ...(notes?.default === undefined ? [] : [`Default: ${json(notes.default)}.`]),
  ];
}

// What a load needs to know of concepts before it knows that there are any.

import { resolve } from "node:path";
import type { Document } from "../document/document.js";
import { closest } from "../errors/suggest.js";
import { isContainer } from "../value/json-object.js";
import { isJsonObject } from "../value/json-value.js";

/** How far up schemes are looked for: from orders/1.2.0/schema.yaml to the folder that holds orders. */
export const FOLDERS_ABOVE = 2;

/** Where a scheme for these contracts may turn up unnamed, whether or not there is such a folder yet. */
export const conceptFoldersAround = (contracts: string): string[] =>
  Array.from({ length: FOLDERS_ABOVE + 1 }, (_, up) => resolve(contracts, "../".repeat(up + 1), "concepts"));

const CONTRACT_KEYS = ["fields", "properties", "type", "$ref", "openapi", "apiVersion", "json_schema"];

/** A scheme with one of its two keys misspelt is one too, so that it is refused and not passed over. */
export function isScheme({ value }: Document): boolean {
  if (!isJsonObject(value) || CONTRACT_KEYS.some((key) => key in value)) return false;
  // A schema's `$schema` and its `concept: NAME` are no slips for these.
  const keys = Object.keys(value).filter((key) => key !== "$schema");
  const hasConcepts = keys.some((key) => closest(key, ["concepts"]) && typeof value[key] !== "string");
  if ("schema" in value) return hasConcepts && typeof value.schema === "string" && !/[./]/.test(value.schema);
  if (hasConcepts) return "weir" in value || keys.some((key) => closest(key, ["scheme"]));
  return (
    "weir" in value && typeof value.scheme === "string" && !("name" in value) && !/[./]/.test(value.scheme)
  );
}

export const isPinsName = (path: string): boolean => /\.pins\.yaml$/.test(path);

export const isPins = ({ file, value }: Document): boolean =>
  isPinsName(file) && isJsonObject(value) && "pins" in value;

/** Where the pins of the contract in a file are written. */
export const pinsPathOf = (path: string): string => `${path.replace(/\.\w+$/, "")}.pins.yaml`;

/** Whether a schema may bind a concept. All contracts of a load share their documents, and so `known`. */
export function mentionsConcept(schema: unknown, known: WeakMap<object, boolean>): boolean {
  if (!isContainer(schema)) return false;
  if (!known.has(schema)) known.set(schema, holdsConcept(schema));
  return known.get(schema) === true;
}

function holdsConcept(root: object): boolean {
  const containers = new Set([root]);
  for (const container of containers) {
    if (typeof Reflect.get(container, "concept") === "string") return true;
    for (const member of Object.values(container)) if (isContainer(member)) containers.add(member);
  }
  return false;
}

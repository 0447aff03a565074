import type { Relationship } from "../../../api/shapes/semantic.js";
import type { Change } from "../../../api/shapes/semantic-proposals.js";
import type { Line } from "../../graph/lines.js";
import { nameOf, schemeOf } from "./pending.js";

type Kind = Relationship["relation"];

export const RELATIONS: Record<Kind, { readonly words: string; readonly line: Line }> = {
  broader: { words: "Broader", line: "hollow" },
  narrower: { words: "Narrower", line: "hollow" },
  related: { words: "Related", line: "dashed" },
  exact_match: { words: "Exact match", line: "double" },
  close_match: { words: "Close match", line: "dotted" },
  replaced_by: { words: "Replaced by", line: "arrow" },
};

/** Without its scheme, if that is the one at hand. */
export const shortName = (id: string, scheme: string): string => (schemeOf(id) === scheme ? nameOf(id) : id);

const BETWEEN = {
  broader: "under",
  narrower: "above",
  related: "related to",
  exact_match: "an exact match of",
  close_match: "a close match of",
};

export function changeInWords(change: Change): string {
  const [verb, noun] = change.action.split("_") as [string, string];
  if ("relation" in change) {
    const [from, to] = [change.from, shortName(change.to, schemeOf(change.from))];
    return `${from} is ${verb === "remove" ? "no longer " : ""}${BETWEEN[change.relation]} ${to}`;
  }
  const id = "concept" in change ? change.concept : "scheme" in change ? change.scheme : "";
  const keys = verb === "change" && "set" in change ? `: ${Object.keys(change.set ?? {}).join(", ")}` : "";
  return `${noun === "scheme" ? "the scheme " : ""}${id}${keys}`;
}

/** A key's value, on one line. */
export function valueText(value: unknown): string {
  if (typeof value === "string") return value;
  if (Array.isArray(value) && value.every((each) => typeof each === "string")) return value.join(", ");
  return JSON.stringify(value, null, 1).replace(/\n\s*/g, " ");
}

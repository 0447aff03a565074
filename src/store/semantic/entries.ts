// Schemes as a flat map of what a store keeps apart: each scheme's details, and each concept.

import type { Concept, Scheme } from "../../semantic/scheme.js";
import { type Edit, isConcept, type SchemeDetails, schemeOf } from "./records.js";

export type Entries = Map<string, SchemeDetails | Concept>;

export function entriesOf(schemes: readonly Scheme[]): Entries {
  const entries: Entries = new Map();
  for (const { $schema, weir, scheme, concepts, ...details } of schemes) {
    entries.set(scheme, details);
    for (const [name, concept] of Object.entries(concepts)) entries.set(`${scheme}.${name}`, concept);
  }
  return entries;
}

/** In the order of their names. A concept whose scheme is missing is left out. */
export function schemesOf(entries: Entries): Scheme[] {
  const schemes = new Map<string, Scheme>();
  for (const id of [...entries.keys()].sort()) {
    const [scheme, value] = [schemeOf(id), entries.get(id)];
    const concepts = schemes.get(scheme)?.concepts;
    if (!isConcept(id)) schemes.set(id, { weir: 1, scheme, ...value, concepts: {} });
    else if (concepts) concepts[id.slice(scheme.length + 1)] = value as Concept;
  }
  return [...schemes.values()];
}

export function withEdits(entries: Entries, edits: readonly Edit[]): Entries {
  const edited = new Map(entries);
  for (const { id, after } of edits) {
    if (after === null) edited.delete(id);
    else edited.set(id, after);
  }
  return edited;
}

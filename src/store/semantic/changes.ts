// From what someone asks for to the schemes that it would give.

import { refusal } from "../../contract/refusal.js";
import type { Extensions } from "../../enforcer/index.js";
import { didYouMean } from "../../errors/suggest.js";
import { parseScheme, type SchemeSource } from "../../semantic/read-scheme.js";
import { type Concept, fullName, type Relation } from "../../semantic/scheme.js";
import { quote } from "../../value/text.js";
import { type Entries, entriesOf } from "./entries.js";
import { isConcept, schemeOf } from "./records.js";

/** Keys of a concept, or of a scheme's details. Null removes one. */
type Keys = Readonly<Record<string, unknown>>;

export type Change =
  | {
      readonly action: "add_scheme" | "change_scheme";
      readonly scheme: string;
      readonly set?: Keys | undefined;
    }
  | { readonly action: "remove_scheme"; readonly scheme: string }
  | { readonly action: "import_scheme"; readonly source: string; readonly file?: string | undefined }
  | { readonly action: "add_concept"; readonly concept: string; readonly set?: Keys | undefined }
  | {
      readonly action: "change_concept" | "remove_concept";
      readonly concept: string;
      readonly set?: Keys | undefined;
      /** The one that its author saw. */
      readonly revision?: number | undefined;
    }
  | {
      readonly action: "add_relationship" | "remove_relationship";
      readonly from: string;
      readonly relation: Relation;
      readonly to: string;
    };

const INVERSES: Partial<Record<Relation, Relation>> = { broader: "narrower", narrower: "broader" };

/** Applies them in order, and gives the schemes that came as text. Throws a LoadError for one that cannot apply. */
export function applyChanges(entries: Entries, changes: readonly Change[], extensions?: Extensions) {
  const sources = new Map<string, SchemeSource>();
  for (const [index, change] of changes.entries()) {
    const draft = new Draft(entries, `change ${index + 1}`);
    switch (change.action) {
      case "add_scheme":
        draft.add(change.scheme, change.set);
        break;
      case "add_concept":
        draft.need(schemeOf(change.concept));
        draft.add(change.concept, change.set);
        break;
      case "change_scheme":
        draft.set(change.scheme, change.set);
        break;
      case "change_concept":
        draft.set(change.concept, change.set);
        break;
      case "remove_scheme":
        draft.need(change.scheme);
        draft.clear(change.scheme);
        break;
      case "remove_concept":
        draft.need(change.concept);
        entries.delete(change.concept);
        break;
      case "import_scheme": {
        const source = parseScheme(change.source, change.file ?? "scheme.yaml", extensions);
        sources.set(source.scheme.scheme, source);
        draft.clear(source.scheme.scheme);
        for (const [id, value] of entriesOf([source.scheme])) entries.set(id, value);
        break;
      }
      case "add_relationship":
        draft.relate(change.from, change.relation, change.to);
        break;
      case "remove_relationship":
        draft.unrelate(change.from, change.relation, change.to);
    }
  }
  return sources;
}

class Draft {
  readonly #entries: Entries;
  readonly #place: string;

  constructor(entries: Entries, place: string) {
    this.#entries = entries;
    this.#place = place;
  }

  need(id: string): Concept {
    const found = this.#entries.get(id);
    if (found) return found;
    const others = [...this.#entries.keys()].filter((other) => isConcept(other) === isConcept(id));
    throw this.#fault(`there is no ${nounOf(id)} ${quote(id)}.${didYouMean(id, others)}`);
  }

  add(id: string, keys?: Keys): void {
    if (this.#entries.has(id)) throw this.#fault(`the ${nounOf(id)} ${id} exists already.`);
    this.#entries.set(id, {});
    this.set(id, keys);
  }

  set(id: string, keys?: Keys): void {
    const kept = Object.entries({ ...this.need(id), ...keys }).filter(([, value]) => value !== null);
    this.#entries.set(id, Object.fromEntries(kept));
  }

  clear(scheme: string): void {
    for (const id of this.#entries.keys()) if (schemeOf(id) === scheme) this.#entries.delete(id);
  }

  relate(from: string, relation: Relation, to: string): void {
    this.need(to);
    if (from === to) throw this.#fault(`${from} cannot have a relationship with itself.`);
    if (this.#statements(from, relation, to).length > 0) return;
    const name = schemeOf(from) === schemeOf(to) ? to.slice(to.indexOf(".") + 1) : to;
    this.set(from, { [relation]: [...(this.need(from)[relation] ?? []), name] });
  }

  unrelate(from: string, relation: Relation, to: string): void {
    const statements = this.#statements(from, relation, to);
    if (statements.length === 0) throw this.#fault(`${from} does not have ${to} as ${relation}.`);
    for (const { id, key, others } of statements) this.set(id, { [key]: others.length > 0 ? others : null });
  }

  /** Either end may state a relationship, or both. */
  #statements(from: string, relation: Relation, to: string) {
    const ends = [
      [from, relation, to],
      [to, INVERSES[relation] ?? relation, from],
    ] as const;
    return ends.flatMap(([id, key, target]) => {
      const names = (this.#entries.get(id) as Concept | undefined)?.[key] ?? [];
      const others = names.filter((name) => fullName(schemeOf(id), name) !== target);
      return others.length < names.length ? { id, key, others } : [];
    });
  }

  #fault(message: string) {
    return refusal({ file: this.#place, message });
  }
}

const nounOf = (id: string): string => (isConcept(id) ? "concept" : "scheme");

import { didYouMean } from "../../errors/suggest.js";
import { ConceptGraph, type ConceptNode } from "../../semantic/graph.js";
import type { Scheme } from "../../semantic/scheme.js";
import { Refusal } from "../problem.js";
import type { ConceptSummary, Relationship, SchemeSummary } from "../shapes/semantic.js";
import type { KnownSchemes } from "./known-schemes.js";

export const FROM_FILES =
  "this Weir has no store, so its concepts come from files and are read-only. Edit the files, or add a `store` section to weir.yaml";
const NOT_STORED =
  "this scheme comes from a file, and is read-only here. Edit the file, or push it to the store";

/** The schemes of one moment, as the API shows them. */
export class Glossary {
  readonly graph: ConceptGraph;
  readonly #known: KnownSchemes;
  readonly #personal: ReadonlySet<string>;

  constructor(known: KnownSchemes) {
    this.#known = known;
    this.graph = new ConceptGraph(known.schemes);
    this.#personal = this.graph.personal();
  }

  isOf({ schemes, approved }: KnownSchemes): boolean {
    const own = this.#known.schemes;
    return (
      approved === this.#known.approved &&
      own.length === schemes.length &&
      own.every((each, index) => each === schemes[index])
    );
  }

  scheme(name: string): Scheme {
    const found = this.graph.schemes.find(({ scheme }) => scheme === name);
    if (found) return found;
    const names = this.graph.schemes.map(({ scheme }) => scheme);
    throw new Refusal("not_found", `there is no scheme ${JSON.stringify(name)}.${didYouMean(name, names)}`);
  }

  concept(name: string): ConceptNode {
    const found = this.graph.find(name);
    if ("fault" in found) throw new Refusal("not_found", found.fault);
    return found;
  }

  /** Why no proposal can change this scheme, or null. */
  readOnly(scheme: string): string | null {
    const { approved } = this.#known;
    if (!approved) return FROM_FILES;
    return approved.revisions.get(scheme)?.value ? null : NOT_STORED;
  }

  schemeSummary({ scheme: name, concepts, ...details }: Scheme): SchemeSummary {
    const { version = null, label = null, description = null, owner = null } = details;
    const readOnly = this.readOnly(name);
    return { name, version, label, description, owner, concepts: Object.keys(concepts).length, readOnly };
  }

  conceptSummary({ id, scheme, name, written }: ConceptNode): ConceptSummary {
    const stored = this.readOnly(scheme) === null ? this.#known.approved?.revisions.get(id) : undefined;
    return { id, scheme, name, revision: stored?.revision ?? null, pii: this.#personal.has(id), written };
  }
}

/** From this concept, whichever end states them. */
export function relationshipsOf({ id: from, relations, successor }: ConceptNode): Relationship[] {
  const stated = Object.entries(relations).flatMap(([relation, targets]) =>
    [...targets].sort().map((to) => ({ from, relation: relation as keyof typeof relations, to })),
  );
  return successor === undefined ? stated : [...stated, { from, relation: "replaced_by", to: successor }];
}

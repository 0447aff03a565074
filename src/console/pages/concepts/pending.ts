// Edits that are not proposed yet: how they add up, and the graph that they would give.

import type {
  ConceptSummary,
  Graph,
  Relation,
  Relationship,
  SchemeSummary,
} from "../../../api/shapes/semantic.js";
import type { Change } from "../../../api/shapes/semantic-proposals.js";
import type { Pending } from "../../graph/lines.js";

export type Drawn<Item> = Item & { readonly pending?: Pending | undefined };

export interface Drafted {
  readonly concepts: ReadonlyMap<string, Drawn<ConceptSummary>>;
  readonly relationships: readonly Drawn<Relationship>[];
}

export const schemeOf = (id: string): string => id.split(".")[0] as string;
export const nameOf = (id: string): string => id.slice(id.indexOf(".") + 1);
export const fullName = (scheme: string, name: string) => (name.includes(".") ? name : `${scheme}.${name}`);

/** As the API gives it, so that both ends name it alike. */
export function oneWay<Kind extends Relationship["relation"]>(from: string, relation: Kind, to: string) {
  const turned =
    relation === "narrower" || (relation !== "broader" && relation !== "replaced_by" && to < from);
  const kind = relation === "narrower" ? "broader" : relation;
  return { from: turned ? to : from, relation: kind as Kind | "broader", to: turned ? from : to };
}

const keyOf = ({ from, relation, to }: Relationship): string => `${from} ${relation} ${to}`;

/** What a change is about. A draft has one change for each. */
export function subjectOf(change: Change): string {
  if ("relation" in change) return keyOf(change);
  return "concept" in change ? change.concept : "scheme" in change ? change.scheme : "";
}

const verbOf = ({ action }: Change): string => action.split("_")[0] as string;

/** Without what rests on a concept or scheme that is no longer there. */
function without(changes: readonly Change[], id: string): Change[] {
  const isGone = (other: string) => other === id || schemeOf(other) === id;
  return changes.filter((each) =>
    "relation" in each ? ![each.from, each.to].some(isGone) : !isGone(subjectOf(each)),
  );
}

export const undone = (changes: readonly Change[], change: Change): Change[] =>
  change.action === "add_concept" || change.action === "add_scheme"
    ? without(changes, subjectOf(change))
    : changes.filter((each) => each !== change);

export function withChange(changes: readonly Change[], change: Change): Change[] {
  const earlier = changes.find((each) => subjectOf(each) === subjectOf(change));
  if (earlier && "relation" in change)
    return earlier.action === change.action ? [...changes] : undone(changes, earlier);
  if (verbOf(change) === "remove" && !("relation" in change)) {
    const rest = without(changes, subjectOf(change));
    return earlier && verbOf(earlier) === "add" ? rest : [...rest, change];
  }
  if (!earlier || !("set" in earlier) || !("set" in change)) return [...changes, change];
  const merged = { ...earlier, set: { ...earlier.set, ...change.set } } as Change;
  return changes.map((each) => (each === earlier ? merged : each));
}

/** A removed concept takes its relationships with it, and the API wants that said. */
export function toPropose(changes: readonly Change[], { relationships }: Graph): Change[] {
  const removed = new Set(changes.flatMap((each) => (each.action === "remove_concept" ? each.concept : [])));
  const cuts = relationships
    .filter(({ from, relation, to }) => relation !== "replaced_by" && (removed.has(from) || removed.has(to)))
    .map((each): Change => ({ action: "remove_relationship", ...each, relation: each.relation as Relation }));
  return [...cuts, ...changes];
}

const withKeys = <Keys extends object>(old: Keys, set: object | undefined): Keys =>
  Object.fromEntries(Object.entries({ ...old, ...set }).filter(([, value]) => value !== null)) as Keys;

export function drafted(graph: Graph, changes: readonly Change[]): Drafted {
  const concepts = new Map<string, Drawn<ConceptSummary>>(graph.concepts.map((each) => [each.id, each]));
  const lines = new Map<string, Drawn<Relationship>>(graph.relationships.map((each) => [keyOf(each), each]));
  const mark = ({ from, relation, to }: Relationship, pending: Pending) =>
    lines.set(keyOf({ from, relation, to }), { from, relation, to, pending });
  for (const change of toPropose(changes, graph)) {
    if ("relation" in change) mark(change, change.action === "add_relationship" ? "added" : "removed");
    if (change.action === "remove_scheme")
      for (const each of concepts.values())
        if (each.scheme === change.scheme) concepts.set(each.id, { ...each, pending: "removed" });
    if (!("concept" in change)) continue;
    const id = change.concept;
    const old = concepts.get(id);
    const written = withKeys(old?.written ?? {}, "set" in change ? change.set : {});
    const pending = change.action === "remove_concept" ? "removed" : old ? "changed" : "added";
    const pii = written.pii === true || (old?.pii === true && old.written.pii !== true);
    const revision = old?.revision ?? null;
    concepts.set(id, { id, scheme: schemeOf(id), name: nameOf(id), revision, pii, written, pending });
    const [was, is] = [old?.written, written].map(
      (each) => each?.replaced_by && fullName(schemeOf(id), each.replaced_by),
    );
    if (was && was !== is) mark({ from: id, relation: "replaced_by", to: was }, "removed");
    if (is && was !== is) mark({ from: id, relation: "replaced_by", to: is }, "added");
  }
  return { concepts, relationships: [...lines.values()] };
}

const NEW_SCHEME = {
  version: null,
  label: null,
  description: null,
  owner: null,
  concepts: 0,
  readOnly: null,
};

export function draftedSchemes(
  schemes: readonly SchemeSummary[],
  changes: readonly Change[],
): Drawn<SchemeSummary>[] {
  const all = new Map<string, Drawn<SchemeSummary>>(schemes.map((each) => [each.name, each]));
  for (const change of changes) {
    if (!("scheme" in change)) continue;
    const old = all.get(change.scheme);
    const pending = change.action === "remove_scheme" ? "removed" : old ? "changed" : "added";
    const edited = withKeys(old ?? NEW_SCHEME, "set" in change ? change.set : {});
    all.set(change.scheme, { ...NEW_SCHEME, ...edited, name: change.scheme, pending });
  }
  return [...all.values()];
}

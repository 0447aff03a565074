// The work whose time a proposal's author decides. It takes and gives plain data, so another process can run it.

import { problemsOf } from "../../contract/refusal.js";
import { documentOf } from "../../document/document.js";
import type { Extensions } from "../../enforcer/index.js";
import type { Problem } from "../../errors/load-error.js";
import { ConceptGraph } from "../../semantic/graph.js";
import { schemeHealth } from "../../semantic/health/index.js";
import { type Impact, impactOfChange } from "../../semantic/impact.js";
import { readScheme, type SchemeSource } from "../../semantic/read-scheme.js";
import type { Scheme } from "../../semantic/scheme.js";
import type { Usage } from "../../semantic/usage.js";
import { jsonEqual } from "../../value/json-value.js";
import { applyChanges, type Change } from "./changes.js";
import { cautions, removedInUse } from "./consequences.js";
import { type Entries, entriesOf, schemesOf, withEdits } from "./entries.js";
import { pastLimits } from "./limits.js";
import { type Edit, isConcept, schemeOf } from "./records.js";

const MOST_PROBLEMS = 50;

export interface Submitted {
  readonly schemes: readonly Scheme[];
  readonly usages: readonly Usage[];
  /** Only this team's contracts are named. */
  readonly team?: string | undefined;
  /** What an author asks for, or what a proposal holds. */
  readonly wanted: { readonly changes: readonly Change[] } | { readonly edits: readonly Edit[] };
}

export interface Review {
  readonly edits: readonly Edit[];
  /** Why it cannot be approved. */
  readonly problems: readonly Problem[];
  readonly warnings: readonly Problem[];
  readonly impact: Impact;
  /** The teams that answer for what it changes; null for what has no owner. Undefined if it does not apply at all. */
  readonly owners?: readonly (string | null)[] | undefined;
}

export const NO_IMPACT: Impact = { concepts: [], versions: [], consumers: [] };

export function review(submitted: Submitted, extensions?: Extensions): Review {
  const { schemes, usages, team, wanted } = submitted;
  const old = entriesOf(schemes);
  const entries = "edits" in wanted ? withEdits(old, wanted.edits) : new Map(old);
  const refused = (problems: readonly Problem[]): Review => ({
    ...{ edits: [], warnings: [], impact: NO_IMPACT },
    problems: problems.slice(0, MOST_PROBLEMS),
  });
  let sources = new Map<string, SchemeSource>();
  try {
    if ("changes" in wanted) sources = applyChanges(entries, wanted.changes, extensions);
    const fault = pastLimits(entries) ?? orphanIn(entries);
    if (fault) return refused([fault]);
    readEdited(old, entries, extensions);
  } catch (error) {
    return refused(problemsOf(error));
  }

  const edits = editsBetween(old, entries);
  const before = new ConceptGraph(schemes);
  const after = new ConceptGraph(
    schemesOf(entries).map((scheme) => {
      // What is wrong in a scheme that came as text has a line there.
      const source = sources.get(scheme.scheme);
      return source ? { scheme, document: source.document } : scheme;
    }),
  );
  const known = new Set(schemeHealth(before).map(({ message }) => message));
  const found = schemeHealth(after).filter(({ message }) => !known.has(message));
  const having = (wanted: string): Problem[] =>
    found
      .filter(({ severity }) => severity === wanted)
      .map(({ severity, code, concept, ...problem }) => problem);
  const visible = usages.filter((usage) => team === undefined || usage.team === team);
  const impact = impactOfChange(before, after, visible);
  return {
    ...{ edits, impact, owners: ownersOf(edits, before, after) },
    problems: [...removedInUse(before, after, usages, visible), ...having("error")].slice(0, MOST_PROBLEMS),
    warnings: [...cautions(before, after, impact.concepts, visible), ...having("warning")].slice(
      0,
      MOST_PROBLEMS,
    ),
  };
}

function orphanIn(entries: Entries): Problem | undefined {
  const id = [...entries.keys()].find((each) => !entries.has(schemeOf(each)));
  return id === undefined ? undefined : { file: id, message: `${id} would be left without its scheme.` };
}

/** Reads what has changed as a file would be read, and keeps what comes of that. Throws a LoadError. */
function readEdited(old: Entries, entries: Entries, extensions?: Extensions): void {
  const edited = [...entries].filter(([id, value]) => value !== old.get(id));
  const homes = new Set(edited.map(([id]) => schemeOf(id)));
  for (const part of schemesOf(new Map([...entries].filter(([id]) => homes.has(id)).concat(edited)))) {
    const { scheme } = readScheme(documentOf(part, `scheme ${part.scheme}`), extensions);
    for (const [id, value] of entriesOf([scheme])) entries.set(id, value);
  }
}

function editsBetween(old: Entries, entries: Entries): Edit[] {
  return [...new Set([...old.keys(), ...entries.keys()])].sort().flatMap((id) => {
    const [before, after] = [old.get(id) ?? null, entries.get(id) ?? null];
    return jsonEqual(before, after) ? [] : { id, before, after };
  });
}

function ownersOf(edits: readonly Edit[], before: ConceptGraph, after: ConceptGraph): (string | null)[] {
  // A concept can be given a broader one from that one's side, and inherits from it all the same.
  const adopted = [...after.concepts.values()].flatMap(({ id, relations: { broader } }) => {
    const old = before.concepts.get(id)?.relations.broader ?? broader;
    return old.size === broader.size && [...old].every((each) => broader.has(each)) ? [] : id;
  });
  const teams = [...edits.map(({ id }) => id), ...adopted].flatMap((id) => {
    const ownerOf = (graph: ConceptGraph, name: string) =>
      isConcept(name) ? graph.concepts.get(name) : graph.schemes.find(({ scheme }) => scheme === name);
    // A new concept is its scheme's to admit, whoever it names as its owner.
    const answering = [ownerOf(before, id) ?? ownerOf(before, schemeOf(id)), ownerOf(after, id)];
    return answering.flatMap((each) => (each ? [each.owner?.team ?? null] : []));
  });
  return [...new Set(teams)];
}

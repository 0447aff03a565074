import type { Meaning } from "../enforcer/meaning.js";
import type { Problem } from "../errors/load-error.js";
import { closest, didYouMean } from "../errors/suggest.js";
import type { PathSegment } from "../value/path.js";
import { quote } from "../value/text.js";
import { type SchemeSource, sourceOfScheme } from "./read-scheme.js";
import { type Concept, fullName, RELATIONS, type Relation, type Scheme } from "./scheme.js";

const INVERSES: Partial<Record<Relation, Relation>> = { broader: "narrower", narrower: "broader" };
/** Each costs a comparison with every concept. */
const MOST_SUGGESTIONS = 20;

export interface ConceptNode {
  /** The full name, as `commerce.email`. */
  readonly id: string;
  readonly scheme: string;
  readonly name: string;
  readonly written: Concept;
  /** Its own, or else its scheme's. */
  readonly owner: Concept["owner"];
  /** Full names, whichever end states the relation. */
  readonly relations: Readonly<Record<Relation, Set<string>>>;
  readonly successor: string | undefined;
  /** `path` starts at the concept. */
  problemAt(path: readonly PathSegment[], message: string): Problem;
}

/** The concepts of some schemes, with their relations resolved. It takes any schemes, cycles included. */
export class ConceptGraph {
  readonly schemes: readonly Scheme[];
  readonly concepts: ReadonlyMap<string, ConceptNode>;
  /** Targets that do not exist, and schemes that come twice. */
  readonly problems: readonly Problem[];
  readonly #byName = new Map<string, ConceptNode[]>();

  constructor(schemes: readonly (Scheme | SchemeSource)[]) {
    const concepts = new Map<string, ConceptNode>();
    const problems: Problem[] = [];
    const firsts = new Map<string, SchemeSource>();
    for (const source of schemes.map((each) => ("document" in each ? each : sourceOfScheme(each)))) {
      const name = source.scheme.scheme;
      const first = firsts.get(name);
      if (first) {
        problems.push(
          source.document.problemAt(["scheme"], `the scheme ${name} is also in ${first.document.file}.`),
        );
        continue;
      }
      firsts.set(name, source);
      for (const node of nodesOf(source)) {
        concepts.set(node.id, node);
        this.#byName.set(node.name, [...(this.#byName.get(node.name) ?? []), node]);
      }
    }
    this.schemes = [...firsts.values()].map(({ scheme }) => scheme);
    this.concepts = concepts;
    this.problems = problems;
    for (const node of concepts.values()) this.#relate(node, problems);
  }

  /** By its full name, or by a bare name that only one scheme has. */
  find(name: string): ConceptNode | { fault: string } {
    const [only, second] = this.named(name);
    if (only && !second) return only;
    if (!only) return { fault: `unknown concept ${quote(name)}.${this.#hint(name)}` };
    const ids = this.named(name).map(({ id }) => id);
    return { fault: `several schemes have a concept ${quote(name)}. Write ${ids.join(" or ")}.` };
  }

  /** All that a full or bare name may mean. */
  named(name: string): readonly ConceptNode[] {
    const exact = this.concepts.get(name);
    return exact ? [exact] : (this.#byName.get(name) ?? []);
  }

  /** The concepts themselves and all that a relation leads to from them, nearest first. */
  reach(ids: Iterable<string>, relation: Relation): ConceptNode[] {
    const reached = new Set(ids);
    for (const id of reached)
      for (const next of this.concepts.get(id)?.relations[relation] ?? []) reached.add(next);
    return [...reached].flatMap((id) => this.concepts.get(id) ?? []);
  }

  /** The groups of concepts that mean the same: an exact match of an exact match is one too. */
  exactMatches(): ConceptNode[][] {
    const seen = new Set<string>();
    return [...this.concepts.values()].flatMap(({ id, relations }) => {
      if (seen.has(id) || relations.exact_match.size === 0) return [];
      const equals = this.reach([id], "exact_match");
      for (const each of equals) seen.add(each.id);
      return [equals];
    });
  }

  /** The concepts that are marked `pii`, or inherit the mark. */
  personal(): Set<string> {
    const marked = [...this.concepts.values()].flatMap(({ id, written }) => (written.pii ? id : []));
    return new Set(this.reach(marked, "narrower").map(({ id }) => id));
  }

  /** With the constraints and `pii` mark of every broader concept, and the nearest unit. */
  meaningOf(id: string): Meaning {
    const line = this.reach([id], "broader");
    const unit = line.find(({ written }) => written.unit !== undefined)?.written.unit;
    const constraints = line.flatMap(({ id, written: { constraints = {} } }) =>
      Object.keys(constraints).length > 0 ? [[id, constraints] as const] : [],
    );
    return {
      concept: id,
      pii: line.some(({ written }) => written.pii === true),
      ...(unit !== undefined && { unit }),
      // In an order that a rearranged file does not change.
      constraints: Object.fromEntries(constraints.sort(([a], [b]) => (a < b ? -1 : 1))),
    };
  }

  #hint(name: string): string {
    const bare = name.slice(name.lastIndexOf(".") + 1);
    const guess =
      closest(name, this.concepts.keys()) ?? this.named(closest(bare, this.#byName.keys()) ?? "")[0]?.id;
    if (guess !== undefined) return ` Did you mean "${guess}"?`;
    const names = this.schemes.map(({ scheme }) => scheme);
    const prefix = name.slice(0, -bare.length - 1);
    return prefix === "" || names.includes(prefix)
      ? ""
      : ` There is no scheme ${quote(prefix)}.${didYouMean(prefix, names)}`;
  }

  #relate(node: ConceptNode, problems: Problem[]): void {
    const find = (name: string, path: PathSegment[]): ConceptNode | undefined => {
      const id = fullName(node.scheme, name);
      const target = this.concepts.get(id);
      if (target) return target;
      const hint = problems.length < MOST_SUGGESTIONS ? this.#hint(id) : "";
      problems.push(node.problemAt(path, `unknown concept ${quote(name)}.${hint}`));
      return undefined;
    };
    for (const relation of RELATIONS) {
      for (const [index, name] of (node.written[relation] ?? []).entries()) {
        const target = find(name, [relation, index]);
        if (!target) continue;
        node.relations[relation].add(target.id);
        target.relations[INVERSES[relation] ?? relation].add(node.id);
      }
    }
    if (node.written.replaced_by !== undefined) find(node.written.replaced_by, ["replaced_by"]);
  }
}

function nodesOf({ scheme: { scheme, concepts, owner }, document }: SchemeSource): ConceptNode[] {
  return Object.entries(concepts).map(([name, written]) => ({
    id: fullName(scheme, name),
    scheme,
    name,
    written,
    owner: written.owner ?? owner,
    relations: Object.fromEntries(
      RELATIONS.map((relation) => [relation, new Set()]),
    ) as ConceptNode["relations"],
    successor: written.replaced_by && fullName(scheme, written.replaced_by),
    problemAt: (path, message) =>
      document.problemAt(["concepts", name, ...path], message, { atKey: path.length === 0 }),
  }));
}

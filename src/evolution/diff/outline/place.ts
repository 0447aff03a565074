import { branchOf } from "../../../enforcer/report/branch.js";
import { isAlways, isInPlace, keyOf, reach } from "../../../enforcer/schema/graph.js";
import {
  jointSchemasOfItem,
  jointSchemasOfKey,
  namedKeys,
  tupleOf,
} from "../../../enforcer/schema/members.js";
import type { Edge, SchemaNode } from "../../../enforcer/schema/node.js";
import { allowsType } from "../../../enforcer/schema/types.js";
import { type Both, both, SIDES } from "../version.js";

/** References can combine schemas in more ways than could be visited. */
const MAX_PLACES = 50_000;

type Nodes = readonly SchemaNode[];

/** What one version has at a place. */
export interface Schemas {
  /** Those that describe the value, in every branch of a union. */
  readonly plain: Nodes;
  /** Conditions, their outcomes and negations too. */
  readonly all: Nodes;
}

export interface Members {
  /** By each key that either version names. */
  readonly fields: ReadonlyMap<string, Place>;
  readonly patterns: ReadonlyMap<string, Place>;
  readonly otherKeys: Place;
  readonly tuple: readonly Place[];
  readonly otherItems: Place;
}

/** The same place, for the messages that take one branch of a tagged union. */
export interface Variants {
  readonly key: string;
  readonly tags: Both<readonly unknown[]>;
  readonly shared: ReadonlyMap<unknown, Place>;
}

const isUnion = ({ keyword }: Edge): boolean => keyword.name === "anyOf" || keyword.name === "oneOf";

/** The places of a message, each with what both versions say of it. A recursive schema makes a cycle. */
export class Outline {
  readonly root: Place;
  readonly places: readonly Place[];
  readonly isComplete: boolean;
  readonly #known = new Map<string, Place>();
  readonly #parents = new Map<Place, Place[]>();

  constructor(roots: Both<SchemaNode>) {
    this.root = this.at(both((side) => ({ plain: [roots[side]], all: [roots[side]] })));
    const places = new Set([this.root]);
    for (const place of places) {
      if (places.size > MAX_PLACES) break;
      for (const child of [...place.children, ...(place.variants?.shared.values() ?? [])]) {
        places.add(child);
        const parents = this.#parents.get(child) ?? [];
        parents.push(place);
        this.#parents.set(child, parents);
      }
    }
    this.isComplete = places.size <= MAX_PLACES;
    this.places = [...places].slice(0, MAX_PLACES);
  }

  /** The places that are wanted, or hold one that is. */
  leadingTo(wanted: (place: Place) => boolean): Set<Place> {
    const leading = new Set(this.places.filter(wanted));
    for (const place of leading) for (const parent of this.#parents.get(place) ?? []) leading.add(parent);
    return leading;
  }

  at(given: Both<Schemas>, tags: ReadonlyMap<string, unknown> = new Map()): Place {
    const isTaken = (edge: Edge, from: SchemaNode): boolean =>
      tags.size === 0 ||
      !isUnion(edge) ||
      [...tags].every(([key, tag]) => branchOf(edge.target, from).tags.get(key)?.includes(tag) ?? true);
    const schemas = both((side) => ({
      plain: reach(
        given[side].plain,
        (edge, from) => isAlways(edge) || (isUnion(edge) && isTaken(edge, from)),
      ),
      all: reach(given[side].all, (edge, from) => isInPlace(edge) && isTaken(edge, from)),
    }));
    const lists = SIDES.flatMap((side) => [given[side].plain, schemas[side].plain, schemas[side].all]);
    const key = JSON.stringify([lists.map(keyOf), [...tags.keys()]]);
    const place = this.#known.get(key) ?? new Place(this, this.#known.size, given, schemas, tags);
    this.#known.set(key, place);
    return place;
  }
}

export class Place {
  readonly id: number;
  readonly given: Both<Schemas>;
  readonly schemas: Both<Schemas>;
  readonly names: Both<ReadonlySet<string>>;
  readonly #outline: Outline;
  readonly #tags: ReadonlyMap<string, unknown>;
  #members: Members | undefined;
  #variants: [Variants | undefined] | undefined;

  constructor(
    outline: Outline,
    id: number,
    given: Both<Schemas>,
    schemas: Both<Schemas>,
    tags: ReadonlyMap<string, unknown>,
  ) {
    this.id = id;
    this.given = given;
    this.schemas = schemas;
    this.names = both((side) => new Set(schemas[side].all.flatMap(namedKeys)));
    this.#outline = outline;
    this.#tags = tags;
  }

  get members(): Members {
    this.#members ??= this.#findMembers();
    return this.#members;
  }

  get children(): Place[] {
    const { fields, patterns, otherKeys, tuple, otherItems } = this.members;
    return [...fields.values(), ...patterns.values(), otherKeys, ...tuple, otherItems];
  }

  get variants(): Variants | undefined {
    this.#variants ??= [this.#findVariants()];
    return this.#variants[0];
  }

  #child(pick: (nodes: Nodes) => Nodes): Place {
    return this.#outline.at(
      both((side) => ({ plain: pick(this.schemas[side].plain), all: pick(this.schemas[side].all) })),
    );
  }

  #findMembers(): Members {
    const nodes = SIDES.flatMap((side) => this.schemas[side].all);
    const patternsOf = (some: Nodes) => some.flatMap(({ settings }) => settings.patternProperties ?? []);
    const matching = (source: string) => (some: Nodes) =>
      patternsOf(some).flatMap(({ pattern, node }) => (pattern.source === source ? [node] : []));
    const item = (index: number) => this.#child((some) => jointSchemasOfItem(some, index));
    const length = nodes.reduce((most, node) => Math.max(most, tupleOf(node).length), 0);
    const keys = [...new Set([...this.names.older, ...this.names.newer])];
    return {
      fields: new Map(keys.map((key) => [key, this.#child((some) => jointSchemasOfKey(some, key))])),
      patterns: new Map(
        patternsOf(nodes).map(({ pattern }) => [pattern.source, this.#child(matching(pattern.source))]),
      ),
      otherKeys: this.#child((some) =>
        some.flatMap(({ settings }) => settings.additionalProperties ?? settings.unevaluatedProperties ?? []),
      ),
      tuple: Array.from({ length }, (_, index) => item(index)),
      otherItems: item(length),
    };
  }

  #findVariants(): Variants | undefined {
    const unions = both((side) => tagsOfUnions(this.schemas[side].plain));
    const key = [...unions.older.keys()].find((each) => unions.newer.has(each) && !this.#tags.has(each));
    if (key === undefined) return undefined;
    const tags = both((side) => unions[side].get(key) ?? []);
    const variant = (tag: unknown) => this.#outline.at(this.given, new Map([...this.#tags, [key, tag]]));
    const shared = tags.older.filter((tag) => tags.newer.includes(tag));
    return { key, tags, shared: new Map(shared.map((tag) => [tag, variant(tag)])) };
  }
}

/** The keys by which a union's branches can be told apart, with the values that they take. */
function tagsOfUnions(nodes: Nodes): Map<string, unknown[]> {
  const found = new Map<string, unknown[]>();
  for (const owner of nodes) {
    const taken = (owner.settings.oneOf ?? owner.settings.anyOf ?? []).filter((node) => nodes.includes(node));
    const branches = taken
      .map((node) => branchOf(node, owner))
      .filter(({ types }) => allowsType(types, "object"));
    for (const [key, first] of branches[0]?.tags ?? []) {
      if (!branches.every(({ tags }) => tags.has(key))) continue;
      const tags = branches.flatMap((branch) => branch.tags.get(key) ?? []);
      if (tags.some((tag) => !first.includes(tag)))
        found.set(key, [...new Set([...(found.get(key) ?? []), ...tags])]);
    }
  }
  return found;
}

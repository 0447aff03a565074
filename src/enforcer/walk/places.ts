import { keyOf } from "../schema/graph.js";
import { jointSchemasOfItem, jointSchemasOfKey, namedKeys, tupleOf } from "../schema/members.js";
import type { SchemaNode } from "../schema/node.js";

/** Messages choose which combinations of schemas are met, so the number kept has a bound. */
const MAX_KEPT = 10_000;

/** Given the schemas of a place: all that apply with them, and what a walk wants to know of those. */
type Survey<Facts> = (given: readonly SchemaNode[]) => { nodes: readonly SchemaNode[]; facts: Facts };

/** For walks that need all of a value's schemas at once. Each combination is worked out once. */
export class Places<Facts> {
  readonly #survey: Survey<Facts>;
  readonly #kept = new Map<string, Place<Facts>>();

  constructor(survey: Survey<Facts>) {
    this.#survey = survey;
  }

  of(given: readonly SchemaNode[]): Place<Facts> {
    const key = keyOf(given);
    const place = this.#kept.get(key) ?? new Place(this, given.length > 0, this.#survey(given));
    if (this.#kept.size < MAX_KEPT) this.#kept.set(key, place);
    return place;
  }
}

export class Place<Facts> {
  readonly nodes: readonly SchemaNode[];
  readonly facts: Facts;
  readonly hasSchema: boolean;
  readonly names: ReadonlySet<string>;
  readonly #places: Places<Facts>;
  readonly #fields = new Map<string, Place<Facts>>();
  readonly #items: Place<Facts>[] = [];
  readonly #tupleLength: number;
  readonly #hasPatterns: boolean;
  #otherKeys: Place<Facts> | undefined;

  constructor(places: Places<Facts>, hasSchema: boolean, { nodes, facts }: ReturnType<Survey<Facts>>) {
    this.nodes = nodes;
    this.facts = facts;
    this.hasSchema = hasSchema;
    this.names = new Set(nodes.flatMap(namedKeys));
    this.#places = places;
    this.#tupleLength = nodes.reduce((most, node) => Math.max(most, tupleOf(node).length), 0);
    this.#hasPatterns = nodes.some(({ settings }) => settings.patternProperties);
  }

  field(key: string): Place<Facts> {
    const known = this.#fields.get(key) ?? (this.names.has(key) ? undefined : this.#otherKeys);
    if (known) return known;
    const place = this.#places.of(jointSchemasOfKey(this.nodes, key));
    if (this.names.has(key)) this.#fields.set(key, place);
    else if (!this.#hasPatterns) this.#otherKeys = place;
    return place;
  }

  item(index: number): Place<Facts> {
    const slot = Math.min(index, this.#tupleLength);
    this.#items[slot] ??= this.#places.of(jointSchemasOfItem(this.nodes, slot));
    return this.#items[slot];
  }
}

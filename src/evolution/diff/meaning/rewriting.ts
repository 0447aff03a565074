import { NOT_COERCIBLE } from "../../../enforcer/coercions/index.js";
import { isContainer } from "../../../value/json-object.js";
import type { PathSegment } from "../../../value/path.js";
import { holds } from "../logic/holds.js";
import type { Term, TermOf } from "../logic/term.js";
import type { Terms } from "../logic/terms.js";
import type { Place } from "../outline/place.js";
import type { Side } from "../version.js";
import { Chain } from "./coercions.js";
import type { RewritePlan } from "./rewrite-plan.js";

/**
 * Schemas and rules judge a message after its coercions and defaults. The comparison speaks of the message
 * after those that both versions share, so this restates one version's terms to take in the rest.
 */
export class Rewriting {
  readonly #plan: RewritePlan;
  readonly #side: Side;
  readonly #terms: Terms;

  constructor(plan: RewritePlan, side: Side, terms: Terms) {
    this.#plan = plan;
    this.#side = side;
    this.#terms = terms;
  }

  restate(term: Term, place: Place): Term {
    if (!this.#plan.differing.has(place) || term === this.#terms.true || term === this.#terms.false)
      return term;
    return this.#lazily(`restated ${term.id}`, place, () => {
      const own = this.#own(place);
      const inside = this.#inside(term, place);
      return own.isEmpty ? inside : this.#terms.choose(own.keeps, inside, own.after(term));
    });
  }

  /** None of this version's own coercions fails. */
  succeeds(place: Place): Term {
    const terms = this.#terms;
    if (!this.#plan.differing.has(place)) return terms.true;
    return this.#lazily("succeeds", place, () => {
      const defaults = this.#filledKeys(place).map((key) => {
        const value = this.#filled(place, key);
        const works =
          value === undefined
            ? this.#unknown(`default ${key}`, place)
            : terms.constant(value !== NOT_COERCIBLE);
        return terms.implies(this.#lacks(key), works);
      });
      return terms.and(
        this.#own(place).succeeds,
        ...defaults,
        this.#ofMembers(place, (child) => this.succeeds(child)),
      );
    });
  }

  /** What the shared coercions and defaults have made true. */
  established(place: Place): Term {
    const [terms, plan] = [this.#terms, this.#plan];
    if (!plan.active.has(place) || plan.isTangled(place)) return terms.true;
    return terms.ref(`established ${place.id}`, () => {
      const own = plan.keysWithOwnDefault(place);
      const filled = [...place.members.fields.keys()].filter(
        (key) => !own.includes(key) && plan.defaultOf(place, key, this.#side),
      );
      return terms.and(
        new Chain(plan.coercions(place).shared, terms).leaves,
        ...filled.map((key) => terms.not(this.#lacks(key))),
        this.#ofMembers(place, (child) => this.established(child)),
      );
    });
  }

  #inside(term: Term, place: Place): Term {
    const terms = this.#terms;
    const { fields, otherKeys, tuple, otherItems } = place.members;
    switch (term.op) {
      case "and":
        return terms.all(term.parts.map((part) => this.#inside(part, place)));
      case "not":
        return terms.not(this.#inside(term.inner, place));
      case "ref":
        return this.#inside(term.target(), place);
      case "field":
        return this.#field(term, place);
      case "entry": {
        const named = [...fields.keys()].filter((key) => holds(term.keys, key) !== false);
        if (named.some((key) => holds(term.keys, key) === undefined)) return this.#unlessChanged(term, place);
        const unnamed = terms.and(term.keys, terms.not(terms.among(named)));
        return terms.or(
          terms.entry(unnamed, this.restate(term.inner, otherKeys)),
          ...named.map((key) => this.#inside(terms.field(key, term.inner), place)),
        );
      }
      case "item":
        return terms.item(term.index, this.restate(term.inner, tuple[term.index] ?? otherItems));
      case "some":
        if (term.from < tuple.length) return this.#unlessChanged(term, place);
        return terms.some(term.from, term.least, this.restate(term.inner, otherItems));
      case "size":
        return term.on === "object" && this.#filledKeys(place).length > 0
          ? this.#unlessChanged(term, place)
          : term;
      case "among":
        return term.values.some(isContainer) ? this.#unlessChanged(term, place) : term;
      case "repeats":
        return this.#unlessChanged(term, place);
      case "opaque":
        return this.#unlessChanged(term, place, term.reads);
      default:
        return term;
    }
  }

  #field({ key, inner }: TermOf<"field">, place: Place): Term {
    const terms = this.#terms;
    const given = terms.field(
      key,
      this.restate(inner, place.members.fields.get(key) ?? place.members.otherKeys),
    );
    if (!this.#filledKeys(place).includes(key)) return given;
    const value = this.#filled(place, key);
    const truth =
      inner === terms.true ||
      (value === undefined ? undefined : value !== NOT_COERCIBLE && holds(inner, value));
    const ofDefault =
      truth === undefined ? this.#unknown(`default ${inner.id} ${key}`, place) : terms.constant(truth);
    return terms.or(given, terms.and(this.#lacks(key), ofDefault));
  }

  /** For a term that cannot be restated: it means the same where nothing that it reads is changed. */
  #unlessChanged(term: Term, place: Place, reads: readonly (readonly PathSegment[])[] = [[]]): Term {
    const untouched = this.#terms.all(reads.map((path) => this.#untouchedBelow(place, path)));
    return this.#terms.choose(untouched, term, this.#unknown(`changed ${term.id}`, place));
  }

  #untouched(place: Place, path: readonly PathSegment[]): Term {
    if (!this.#plan.differing.has(place)) return this.#terms.true;
    return this.#lazily(`untouched ${JSON.stringify(path)}`, place, () =>
      this.#terms.and(this.#own(place).keeps, this.#untouchedBelow(place, path)),
    );
  }

  #untouchedBelow(place: Place, [key, ...rest]: readonly PathSegment[]): Term {
    const terms = this.#terms;
    const { fields, otherKeys } = place.members;
    const filled = this.#filledKeys(place).filter((each) => typeof key !== "string" || each === key);
    return terms.and(
      ...filled.map((each) => terms.not(this.#lacks(each))),
      typeof key === "string"
        ? terms.ifField(key, this.#untouched(fields.get(key) ?? otherKeys, rest))
        : this.#ofMembers(place, (child) => this.#untouched(child, [])),
    );
  }

  #ofMembers(place: Place, termOf: (child: Place) => Term): Term {
    const terms = this.#terms;
    const { fields, patterns, otherKeys, tuple, otherItems } = place.members;
    return terms.all([
      ...[...fields].map(([key, field]) => terms.ifField(key, termOf(field))),
      // With patterns, a place that is not tangled has no difference among its other keys.
      patterns.size > 0
        ? terms.true
        : terms.everyEntry(terms.not(terms.among([...fields.keys()])), termOf(otherKeys)),
      ...tuple.map((item, index) => terms.not(terms.item(index, terms.not(termOf(item))))),
      terms.everyItem(tuple.length, termOf(otherItems)),
    ]);
  }

  #filledKeys(place: Place): string[] {
    return this.#plan.keysWithOwnDefault(place).filter((key) => this.#plan.defaultOf(place, key, this.#side));
  }

  /** A default after its coercions; undefined when that is not known. */
  #filled(place: Place, key: string): unknown {
    const field = place.members.fields.get(key) ?? place.members.otherKeys;
    const { shared, own } = this.#plan.coercions(field);
    const value = new Chain([...shared, ...own[this.#side]], this.#terms).run(
      this.#plan.defaultOf(place, key, this.#side)?.value,
    );
    return isContainer(value) && this.#plan.changesMembers(field) ? undefined : value;
  }

  #lacks(key: string): Term {
    return this.#terms.and(this.#terms.kind("object"), this.#terms.not(this.#terms.field(key)));
  }

  #own(place: Place): Chain {
    return new Chain(this.#plan.coercions(place).own[this.#side], this.#terms);
  }

  #lazily(what: string, place: Place, build: () => Term): Term {
    if (this.#plan.isTangled(place)) return this.#unknown(what, place);
    return this.#terms.ref(`${this.#side} ${place.id} ${what}`, build);
  }

  #unknown(what: string, place: Place): Term {
    return this.#terms.opaque(`${this.#side} ${place.id} ${what}`);
  }
}

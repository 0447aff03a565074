import { compilePattern } from "../../../pattern/index.js";
import type { Numeric } from "../../../value/exact-number.js";
import type { PathSegment } from "../../../value/path.js";
import { stringifyJson } from "../../../value/stringify.js";
import { KINDS, type Kind, type Opaque, type Sized, type Statement, type Term } from "./term.js";

/** Makes the terms of one comparison. */
export class Terms {
  readonly #known = new Map<string, Term>();
  readonly #negations = new Map<Term, Term>();
  readonly #identities = new Map<unknown, number>();
  #count = 0;
  readonly true = this.#intern("true", () => ({ op: "and", parts: [] }));
  readonly false = this.not(this.true);

  constant(truth: boolean): Term {
    return truth ? this.true : this.false;
  }

  not(inner: Term): Term {
    if (inner.op === "not") return inner.inner;
    const negation = this.#negations.get(inner) ?? { id: this.#count++, op: "not", inner };
    this.#negations.set(inner, negation);
    return negation;
  }

  all(terms: readonly Term[]): Term {
    const set = new Set(terms.flatMap((term) => (term.op === "and" ? term.parts : [term])));
    const parts = [...set];
    if (set.has(this.false) || parts.some((part) => part.op === "not" && set.has(part.inner)))
      return this.false;
    if (parts.length <= 1) return parts[0] ?? this.true;
    const ids = parts.map(({ id }) => id).sort((a, b) => a - b);
    return this.#intern(`and ${ids}`, () => ({ op: "and", parts }));
  }

  any(terms: readonly Term[]): Term {
    return this.not(this.all(terms.map((term) => this.not(term))));
  }

  and(...terms: Term[]): Term {
    return this.all(terms);
  }

  or(...terms: Term[]): Term {
    return this.any(terms);
  }

  implies(condition: Term, outcome: Term): Term {
    return this.or(this.not(condition), outcome);
  }

  choose(condition: Term, then: Term, otherwise: Term): Term {
    if (then === otherwise) return then;
    return this.and(this.implies(condition, then), this.or(condition, otherwise));
  }

  /** A term that is built when first needed, so that it may lead back to itself. */
  ref(name: string, build: () => Term): Term {
    let built: Term | undefined;
    return this.#intern(`ref ${name}`, () => ({
      op: "ref",
      target: () => (built ??= build()),
      verdicts: new WeakMap(),
    }));
  }

  kind(...given: Kind[]): Term {
    const kinds = KINDS.filter((kind) => given.includes(kind));
    if (kinds.length === 0 || kinds.length === KINDS.length) return this.constant(kinds.length > 0);
    return this.#intern(`kind ${kinds}`, () => ({ op: "kind", kinds }));
  }

  get number(): Term {
    return this.kind("integer", "fraction");
  }

  among(values: readonly unknown[]): Term {
    if (values.length === 0) return this.false;
    return this.#intern(`among ${values.map(stringifyJson).sort()}`, () => ({ op: "among", values }));
  }

  above(limit: Numeric, orEqual: boolean): Term {
    return this.#intern(`above ${limit} ${orEqual}`, () => ({ op: "above", limit, orEqual }));
  }

  multiple(of: Numeric): Term {
    return this.#intern(`multiple ${of}`, () => ({ op: "multiple", of }));
  }

  size(on: Sized, least: number): Term {
    if (least <= 0) return this.kind(on);
    return this.#intern(`size ${on} ${least}`, () => ({ op: "size", on, least }));
  }

  matches(source: string): Term {
    return this.#intern(`matches ${source}`, () => {
      const pattern = compilePattern(source);
      return { op: "matches", source, test: (text) => pattern.test(text) };
    });
  }

  format(name: string, test: (text: string) => boolean): Term {
    return this.#intern(`format ${name}`, () => ({ op: "format", name, test }));
  }

  get repeats(): Term {
    return this.#intern("repeats", () => ({ op: "repeats" }));
  }

  item(index: number, inner: Term): Term {
    if (inner === this.false) return inner;
    return this.#intern(`item ${index} ${inner.id}`, () => ({ op: "item", index, inner }));
  }

  some(from: number, least: number, inner: Term): Term {
    if (least <= 0) return this.kind("array");
    if (inner === this.false) return inner;
    return this.#intern(`some ${from} ${least} ${inner.id}`, () => ({ op: "some", from, least, inner }));
  }

  field(key: string, inner: Term = this.true): Term {
    if (inner === this.false) return inner;
    return this.#intern(`field ${inner.id} ${key}`, () => ({ op: "field", key, inner }));
  }

  entry(keys: Term, inner: Term): Term {
    if (keys === this.false || inner === this.false) return this.false;
    return this.#intern(`entry ${keys.id} ${inner.id}`, () => ({ op: "entry", keys, inner }));
  }

  opaque(name: string, known: Opaque = {}): Term {
    return this.#intern(`opaque ${name}`, () => ({ op: "opaque", ...known }));
  }

  /** There is a value at the path, and it satisfies `inner`. */
  at(path: readonly PathSegment[], inner: Term): Term {
    return path.reduceRight<Term>(
      (term, step) => (typeof step === "number" ? this.item(step, term) : this.field(step, term)),
      inner,
    );
  }

  // These three let a value of another kind pass, as JSON Schema's keywords do.

  ifField(key: string, inner: Term): Term {
    return this.not(this.field(key, this.not(inner)));
  }

  everyEntry(keys: Term, inner: Term): Term {
    return this.not(this.entry(keys, this.not(inner)));
  }

  everyItem(from: number, inner: Term): Term {
    return this.not(this.some(from, 1, this.not(inner)));
  }

  /** A number for the name of a term: the same for the same function, object or text. */
  identity(thing: unknown): number {
    const identity = this.#identities.get(thing) ?? this.#identities.size;
    this.#identities.set(thing, identity);
    return identity;
  }

  #intern(key: string, make: () => Statement): Term {
    const known = this.#known.get(key);
    if (known) return known;
    const term = { ...make(), id: this.#count++ };
    this.#known.set(key, term);
    return term;
  }
}

import { setOwn } from "../../../value/json-object.js";
import { holds } from "../logic/holds.js";
import type { Term, TermOf } from "../logic/term.js";
import type { Answer, Facts, Solving } from "./answer.js";

const MAX_KEYS = 1000;

type Placing = { readonly key: string; readonly term: Term } | "none" | "unknown";

export const findObject = (facts: Facts, solving: Solving): Answer => new ObjectSearch(facts, solving).run();

class ObjectSearch {
  readonly #facts: Facts;
  readonly #solving: Solving;
  /** What the facts say of a key by its name. */
  readonly #named = new Map<string, Term[]>();
  readonly #forbidden: readonly TermOf<"entry">[];
  /** The keys that the object will have, with all that each value must satisfy. */
  readonly #members = new Map<string, Term>();

  constructor(facts: Facts, solving: Solving) {
    this.#facts = facts;
    this.#solving = solving;
    this.#forbidden = facts.denied("entry");
    const note = (key: string, term: Term) => this.#named.set(key, [...(this.#named.get(key) ?? []), term]);
    for (const { key, inner } of facts.affirmed("field")) note(key, inner);
    for (const { key, inner } of facts.denied("field")) note(key, solving.terms.not(inner));
  }

  run(): Answer {
    const facts = this.#facts;
    const solving = this.#solving;
    const { least, most } = facts.sizes("object");
    for (const { key } of facts.affirmed("field")) this.#members.set(key, this.#termOf(key));
    if (Math.max(least, this.#members.size) > most) return "none";
    // The fields that must break something are the likeliest to be impossible.
    const demanded = facts.affirmed("field").filter(({ inner }) => inner !== solving.terms.true);
    const required = [...demanded.map(({ key }) => this.#termOf(key)), ...this.#members.values()];
    if (required.some((term) => solving.solve(term) === "none")) return "none";

    // A proof may not rest on where an earlier entry was put, so each is first tried alone.
    const entries = facts.affirmed("entry");
    if (entries.some(({ keys, inner }) => this.#place(keys, inner, most) === "none")) return "none";
    for (const { keys, inner } of entries) if (!this.#add(this.#place(keys, inner, most))) return "unknown";
    while (this.#members.size < least) {
      const placing = least > MAX_KEYS ? "unknown" : this.#oneMore(most);
      if (typeof placing === "string") return placing;
      this.#add(placing);
    }

    const object = this.#build();
    if (object && facts.allow(object)) return { value: object };
    // It may be an object that is excluded by value.
    const larger = this.#add(this.#oneMore(most)) && this.#build();
    return (larger ? facts.pick([larger]) : undefined) ?? "unknown";
  }

  #build(): object | undefined {
    const object = {};
    for (const [key, term] of this.#members) {
      const answer = this.#solving.solve(term);
      if (typeof answer === "string") return undefined;
      setOwn(object, key, answer.value);
    }
    return object;
  }

  #add(placing: Placing): boolean {
    if (typeof placing === "object") this.#members.set(placing.key, placing.term);
    return typeof placing === "object";
  }

  #termOf(key: string): Term {
    const { terms } = this.#solving;
    const general = this.#forbidden
      .filter(({ keys }) => holds(keys, key))
      .map(({ inner }) => terms.not(inner));
    return this.#members.get(key) ?? terms.all([...(this.#named.get(key) ?? []), ...general]);
  }

  #oneMore(most: number): Placing {
    const { terms } = this.#solving;
    return this.#place(terms.not(terms.among([...this.#members.keys()])), terms.true, most);
  }

  /** A key among `keys` whose value can satisfy `inner` too. */
  #place(keys: Term, inner: Term, most: number): Placing {
    const solving = this.#solving;
    const { terms } = solving;
    const hasRoom = this.#members.size < most;
    const known = [...new Set([...this.#members.keys(), ...(hasRoom ? this.#named.keys() : [])])];
    let placing: Placing = "none";
    solving.spend(known.length);
    for (const key of known) {
      if (holds(keys, key) === false) continue;
      const term = terms.and(this.#termOf(key), inner);
      const answer = solving.solve(term);
      if (typeof answer === "object") return { key, term };
      if (answer === "unknown") placing = answer;
    }
    if (!hasRoom) return placing;
    const fresh = this.#freshKey(
      terms.and(terms.kind("string"), keys, terms.not(terms.among(known))),
      inner,
      0,
    );
    return fresh === "none" ? placing : fresh;
  }

  /** Decides, for each fact about a class of keys in turn, whether the new key is in that class. */
  #freshKey(keys: Term, term: Term, index: number): Placing {
    const solving = this.#solving;
    const { terms } = solving;
    const value = solving.spend(1) ? solving.solve(term) : "unknown";
    const key = value === "none" ? value : solving.solve(keys);
    if (key === "none" || !solving.spend(1)) return key === "none" ? key : "unknown";
    const fact = this.#forbidden[index];
    if (!fact) return key === "unknown" || value === "unknown" ? "unknown" : { key: String(key.value), term };
    const outside = this.#freshKey(terms.and(keys, terms.not(fact.keys)), term, index + 1);
    if (typeof outside === "object") return outside;
    const inside = this.#freshKey(
      terms.and(keys, fact.keys),
      terms.and(term, terms.not(fact.inner)),
      index + 1,
    );
    return inside === "none" ? outside : inside;
  }
}

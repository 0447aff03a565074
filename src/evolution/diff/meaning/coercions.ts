import { COERCIONS, type Coercion, NOT_COERCIBLE } from "../../../enforcer/coercions/index.js";
import { jsonEqual } from "../../../value/json-value.js";
import { holds } from "../logic/holds.js";
import { KINDS, type Kind, type Term } from "../logic/term.js";
import type { Terms } from "../logic/terms.js";

interface CoercionFacts {
  /** The kinds of the values that it changes something into. */
  readonly makes: readonly Kind[];
  /** It changes every value of another kind, except null, and none of these. */
  readonly byKind?: true;
  readonly neverFails?: true;
  /** It changes strings only, and leaves its own results alone. */
  readonly onText?: "case" | "space";
}

const FACTS: Readonly<Record<string, CoercionFacts>> = {
  coerce_to_string: { makes: ["string"], byKind: true, neverFails: true },
  coerce_to_integer: { makes: ["integer"], byKind: true },
  coerce_to_float: { makes: ["integer", "fraction"], byKind: true },
  coerce_to_boolean: { makes: ["boolean"], byKind: true },
  coerce_to_list: { makes: ["array"], byKind: true, neverFails: true },
  coerce_to_datetime: { makes: ["string"] },
  coerce_to_date: { makes: ["string"] },
  coerce_to_uuid: { makes: ["string"] },
  coerce_to_lowercase: { makes: ["string"], neverFails: true, onText: "case" },
  coerce_to_uppercase: { makes: ["string"], neverFails: true, onText: "case" },
  coerce_to_stripped_string: { makes: ["string"], neverFails: true, onText: "space" },
  coerce_empty_to_null: { makes: ["null"], neverFails: true },
};

/** A change of case, or a trim, leaves a text of these formats in its format. */
const ANY_CASE = ["uuid", "email", "ipv4", "ipv6", "date", "time", "date-time"];
const INPUTS = [
  "1",
  "1.5",
  "true",
  "a",
  "A",
  " a ",
  "",
  " ",
  "ß",
  "İ",
  "2026-01-05",
  "2026-01-05 10:00:00",
  1,
  1.5,
];

const factsOf = (convert: Coercion): CoercionFacts =>
  FACTS[Object.keys(COERCIONS).find((name) => COERCIONS[name] === convert) ?? ""] ?? { makes: KINDS };

export const isBuiltIn = (convert: Coercion): boolean => Object.values(COERCIONS).includes(convert);

/** Coercions that run one after another, as statements about the value that they are given. */
export class Chain {
  readonly #steps: readonly Coercion[];
  readonly #terms: Terms;
  readonly #name: string;

  constructor(steps: readonly Coercion[], terms: Terms) {
    this.#steps = steps;
    this.#terms = terms;
    this.#name = steps.map((step) => terms.identity(step)).join();
  }

  get isEmpty(): boolean {
    return this.#steps.length === 0;
  }

  /** Undefined where it depends on more than the chain: a user's coercion may or may not be given null. */
  run(given: unknown): unknown {
    let value = given;
    for (const convert of this.#steps) {
      if (value === null && !isBuiltIn(convert)) return undefined;
      try {
        value = convert(value);
      } catch {
        return NOT_COERCIBLE;
      }
      if (value === NOT_COERCIBLE || value === undefined) return NOT_COERCIBLE;
    }
    return value;
  }

  /** The value comes out as it went in. */
  get keeps(): Term {
    return this.#terms.all(
      this.#steps.map((step) => new Chain([step], this.#terms).#keptByOne(factsOf(step))),
    );
  }

  get succeeds(): Term {
    const terms = this.#terms;
    if (this.#steps.every((step) => factsOf(step).neverFails)) return terms.true;
    return terms.or(
      this.keeps,
      this.#tested("succeeds", (result) => result !== NOT_COERCIBLE),
    );
  }

  /** What is true of any value that has come out. */
  get leaves(): Term {
    const last = this.#steps.at(-1);
    const { byKind, onText } = last ? factsOf(last) : { byKind: false, onText: false };
    return last && (byKind || onText) ? new Chain([last], this.#terms).keeps : this.#terms.true;
  }

  /** `term` holds of what comes out, given that the chain succeeds and does not keep the value. */
  after(term: Term): Term {
    const terms = this.#terms;
    const facts = this.#steps.map(factsOf);
    const made = facts.flatMap(({ makes }) => makes);
    if (term.op === "and") return terms.all(term.parts.map((part) => this.after(part)));
    if (term.op === "not") return terms.not(this.after(term.inner));
    if (term.op === "ref") return this.after(term.target());
    if (term.op === "kind" && made.every((kind) => term.kinds.includes(kind))) return terms.true;
    if (term.op === "kind" && !made.some((kind) => term.kinds.includes(kind))) return terms.false;

    const values = term.op === "among" ? term.values : [];
    const tested = this.#tested(
      `then ${term.id}`,
      (result) => result !== NOT_COERCIBLE && holds(term, result),
      values,
    );
    const all = (...kinds: CoercionFacts["onText"][]) => facts.every(({ onText }) => kinds.includes(onText));
    // A change of case never makes a text shorter, and a trim never makes it longer.
    if (term.op === "size" && all("case")) return terms.or(term, tested);
    if (term.op === "size" && all("space")) return terms.and(term, tested);
    const staysValid = term.op === "format" && ANY_CASE.includes(term.name) && all("case", "space");
    return staysValid ? terms.or(term, tested) : tested;
  }

  #keptByOne({ makes, byKind, onText }: CoercionFacts): Term {
    const terms = this.#terms;
    if (byKind) return terms.kind(...makes, "null");
    const kept = this.#tested(
      "keeps",
      (result, given) => result !== NOT_COERCIBLE && jsonEqual(result, given),
    );
    if (onText) return terms.implies(terms.kind("string"), kept);
    if (makes === KINDS) return kept;
    return terms.or(
      makes.includes("null") ? terms.kind("null", "boolean", "integer", "fraction") : terms.kind("null"),
      kept,
    );
  }

  #tested(
    what: string,
    test: (result: unknown, given: unknown) => boolean | undefined,
    near: readonly unknown[] = [],
  ): Term {
    const spellings = near
      .map(String)
      .flatMap((text) => [text, text.toLowerCase(), text.toUpperCase(), ` ${text}`]);
    return this.#terms.opaque(`coercion ${this.#name} ${what}`, {
      hints: [...spellings, ...INPUTS],
      test: (given) => {
        const result = this.run(given);
        return result === undefined ? undefined : test(result, given);
      },
    });
  }
}

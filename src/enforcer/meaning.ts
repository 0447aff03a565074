import { quote } from "../value/text.js";

/** What a concept asks of a field that is bound to it, with all that it inherits. */
export interface Meaning {
  /** The full name, as `commerce.email`. */
  readonly concept: string;
  readonly pii: boolean;
  readonly unit?: string | undefined;
  /** JSON Schemas of draft 2020-12, by the concept that states each. */
  readonly constraints: Readonly<Record<string, Readonly<Record<string, unknown>>>>;
}

/** Why a name binds to nothing. */
export interface NoMeaning {
  readonly fault: string;
  /** What to do in a schema that was not written for Weir, where `concept` may be someone's own annotation. */
  readonly elsewhere: "refuse" | "warn" | "ignore";
}

export type FindMeaning = (name: string) => Meaning | NoMeaning;

/** By each name as a schema writes it. */
export type Meanings = Readonly<Record<string, Meaning>>;

/** As `commerce.email`, and unlike a word, a sentence or an address. */
export const looksLikeConcept = (name: unknown): boolean =>
  typeof name === "string" && /^\p{L}[\p{L}\p{M}\p{N}_-]*\.\p{L}[\p{L}\p{M}\p{N}_-]*$/u.test(name);

/** For a schema that was bound before. */
export const findAmong =
  (meanings: Meanings = {}): FindMeaning =>
  (name) =>
    (Object.hasOwn(meanings, name) && meanings[name]) || {
      fault: `the concept ${quote(name)} is not among those that this version was published with.`,
      elsewhere: "ignore",
    };

/** Beside a `concept` that was translated from another format, whose author may have meant something else. */
export const FOREIGN_BINDING = "x-foreign-concept";

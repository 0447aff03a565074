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

import type { Status } from "../contract/format/contract-file.js";
import type { Governance } from "../contract/format/governance.js";
import type { Meaning } from "../enforcer/meaning.js";
import type { Problem } from "../errors/load-error.js";
import type { JsonType } from "../value/shape.js";

/** A field that is bound to a concept. */
export interface Binding {
  /** As `items[].price`; `*` is any key, and `$` the whole message. */
  readonly field: string;
  /** The full name. */
  readonly concept: string;
  /** What the field's own keywords allow, without null; undefined for any. */
  readonly types?: readonly JsonType[] | undefined;
  /** The field's own. */
  readonly unit?: string | undefined;
  /** Where `concept` is written. */
  readonly place: Omit<Problem, "message">;
}

/** What one version of a contract has to do with concepts, as plain JSON. */
export interface Usage {
  readonly contract: string;
  readonly version: string;
  readonly status: Status;
  readonly team?: string | undefined;
  readonly consumers: NonNullable<Governance["consumers"]>;
  /** It keeps the definitions in `meanings`, whatever becomes of its concepts. */
  readonly pinned: boolean;
  /** What it enforces, by full name. */
  readonly meanings: Readonly<Record<string, Meaning>>;
  readonly bindings: readonly Binding[];
  /** How many fields it has, at any depth, and how many of them are bound. */
  readonly fields: number;
  readonly bound: number;
}

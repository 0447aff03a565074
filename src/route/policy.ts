import type { Wrapping } from "../codec/envelopes/index.js";

/** A contract's name and a semver range, as in `orders@^1`. */
export interface ContractRange {
  readonly name: string;
  readonly range: string;
}

/** Where a message says which type of event it is. */
export type TypeSource =
  | { readonly kind: "field"; readonly path: readonly string[] }
  | { readonly kind: "header"; readonly name: string }
  | { readonly kind: "routing_key" | "schema_name" };

export const ENCODINGS = ["auto", "json", "registry", "bare"] as const;
export type Encoding = (typeof ENCODINGS)[number];

export interface ContractsByType {
  readonly by: TypeSource;
  readonly map: ReadonlyMap<string, ContractRange>;
  readonly otherwise: "dlq" | "forward";
}

/** How a route judges its messages. Unlike its addresses, all of this can change while it runs. */
export interface Policy {
  readonly contract: ContractRange | ContractsByType;
  readonly mode: "enforce" | "observe";
  readonly onViolation: "dlq" | "halt";
  /** `keyed` forwards a tombstone that has a key, and rejects the others. */
  readonly tombstones: "forward" | "keyed" | "reject";
  readonly versionField: readonly string[] | undefined;
  readonly defaultVersion: string | undefined;
  /** How long a message of an unknown version waits for its contract to arrive; 0 for not at all. */
  readonly unknownVersionWaitMs: number;
  /** Left out when a message is the event itself. */
  readonly wrapping?: Wrapping | undefined;
  /** JSON when left out. */
  readonly encoding?: Encoding;
  readonly keyContract?: ContractRange | undefined;
  readonly shadows?: readonly ContractRange[];
}

import type { Wrapping } from "../codec/envelopes/index.js";
import type { StepOptions } from "./transforms/options.js";
import type { Program } from "./transforms/program.js";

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

/** What a route does to a record after its `contract`. */
export interface Transforms {
  /** As they are written. Empty on a route that has only an `output_contract`. */
  readonly steps: readonly StepOptions[];
  /** Set by `loadTransforms`, since a judge is made without waiting and modules are not. */
  program?: Program;
}

/** Whether a step may change a record, as against only letting it pass or not. */
export const reshapes = ({ transforms }: Policy): boolean =>
  transforms?.steps.some(({ filter }) => filter === undefined) ?? false;

/** Whether a framed, Avro or Protobuf message goes out as plain JSON. */
export const becomesJson = (policy: Policy): boolean => policy.writesJson === true || reshapes(policy);

/** The contracts that may judge a message as it comes in. */
export function inputRanges({ contract }: Policy): ContractRange[] {
  if (contract === undefined) return [];
  return "map" in contract ? [...contract.map.values()] : [contract];
}

/** Set on a route that has a contract for each type of event. */
export function byTypeOf({ contract }: Policy): ContractsByType | undefined {
  return contract && "map" in contract ? contract : undefined;
}

/** How a route judges its messages. Unlike its addresses, all of this can change while it runs. */
export interface Policy {
  /** Without one, a message only has to be well-formed. */
  readonly contract: ContractRange | ContractsByType | undefined;
  /** Set on a route with `transforms` or an `output_contract`. */
  readonly transforms?: Transforms | undefined;
  readonly outputContract?: ContractRange | undefined;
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
  /** The sink holds JSON values and nothing else, as a table does. */
  readonly writesJson?: boolean | undefined;
  readonly keyContract?: ContractRange | undefined;
  readonly shadows?: readonly ContractRange[];
}

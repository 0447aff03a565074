import type { Draft } from "../enforcer/index.js";
import type { Meanings } from "../enforcer/meaning.js";
import type { ContractFile, ContractOptions, Status } from "./format/contract-file.js";
import type { Governance } from "./format/governance.js";
import type { Lifecycle } from "./format/lifecycle.js";
import type { Quality } from "./format/quality.js";
import type { RuleDefinition } from "./format/rule.js";
import type { WireSchema } from "./wire-schema.js";

/** A contract as plain data, the same for every dialect. */
export interface ContractDefinition {
  readonly name: string;
  readonly version: string;
  readonly status: Status;
  /** As written: a date, or a date and time. */
  readonly sunset: string | undefined;
  readonly compatibility: ContractFile["compatibility"];
  /** A JSON Schema. For `schema: ./file.json#/pointer` it is one `$ref`. */
  readonly schema: unknown;
  /** Set for an Avro or Protobuf contract, whose `schema` describes the values that its bytes are read as. */
  readonly wire: WireSchema | undefined;
  /** What references in `schema` are relative to. */
  readonly uri: string;
  /** Every document that the schema refers to, by absolute URI. */
  readonly schemas: Readonly<Record<string, unknown>>;
  /** For documents without `$schema`; undefined leaves it to the enforcer. */
  readonly draft: Draft | undefined;
  /** What its `concept`s stand for. Left out if it has none. */
  readonly concepts?: Meanings | undefined;
  readonly options: ContractOptions;
  readonly rules: readonly RuleDefinition[];
  readonly lifecycle: Lifecycle | undefined;
  readonly quality: Quality | undefined;
  readonly examples: ContractFile["examples"];
  readonly governance: Governance;
  /** The `x-` keys, as written. */
  readonly custom: Readonly<Record<string, unknown>>;
}

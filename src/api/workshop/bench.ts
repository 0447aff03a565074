import { createHash } from "node:crypto";
import { loadBundle, loadVersion } from "../../catalog/sandbox.js";
import { readJson } from "../../codec/json-reader.js";
import { compileContract } from "../../contract/compile-contract.js";
import type { CompiledContract } from "../../contract/compiled-contract.js";
import type { ContractDefinition } from "../../contract/definition.js";
import { refusal } from "../../contract/refusal.js";
import { documentOf } from "../../document/document.js";
import type { Extensions } from "../../enforcer/index.js";
import type { Version } from "../../evolution/diff/version.js";
import { BoundedMap } from "../../registry/bounded-map.js";
import type { Scheme } from "../../semantic/scheme.js";
import type { Bundle, BundledVersion } from "../../store/bundle.js";
import type { Limits } from "../../value/limits.js";
import { BODY_DEPTH } from "../shapes/basics.js";

const KEPT = 16;

/** A contract in a form that passes between processes: a caller's, a store's, or the JSON of one that is loaded. */
export type Handed =
  | { readonly bundle: Bundle; readonly schemes?: readonly Scheme[] }
  | { readonly stored: BundledVersion }
  | { readonly definition: string; readonly isPinned?: boolean };

/** Compiles contracts in the workshop, and keeps the last few. */
export class Bench {
  readonly options: { readonly limits: Limits; readonly extensions: Extensions | undefined };
  readonly #compiled = new BoundedMap<string, CompiledContract>(KEPT);

  constructor(limits: Limits, extensions: Extensions | undefined) {
    this.options = { limits, extensions };
  }

  /** Throws a LoadError. */
  async load(handed: Handed): Promise<Version> {
    const key = createHash("sha256").update(JSON.stringify(handed)).digest("hex");
    const contract = this.#compiled.get(key) ?? (await this.#compile(handed));
    // An editor's drafts would push out what is used again.
    if (!("bundle" in handed)) this.#compiled.set(key, contract);
    return { contract, extensions: this.options.extensions };
  }

  async #compile(handed: Handed): Promise<CompiledContract> {
    if ("stored" in handed) return loadVersion(handed.stored, this.options);
    if ("definition" in handed)
      return { ...this.#compileAgain(readExactly(handed.definition)), isPinned: handed.isPinned === true };
    const [contract, other] = (await loadBundle(handed.bundle, {
      ...this.options,
      schemes: handed.schemes,
    })) as [CompiledContract, CompiledContract?];
    if (!other) return contract;
    const message = `this holds several contracts, such as ${contract.name} and ${other.name}. Send one.`;
    throw refusal({ file: contract.file, message });
  }

  #compileAgain(definition: ContractDefinition): CompiledContract {
    const { name, schemas, draft } = definition;
    const document = documentOf(definition, name);
    const documents = new Map(Object.entries(schemas).map(([uri, value]) => [uri, documentOf(value, name)]));
    // It was checked when it was first loaded.
    const reading = {
      definition,
      document,
      unknownKeywords: "annotate",
      warnings: [],
      namedUri: undefined,
    } as const;
    return compileContract(reading, { documents, missing: new Map() }, { ...this.options, draft });
  }
}

/** JSON that has been read once already, with its big numbers. */
export const readExactly = <Value>(json: string): Value => readJson(json, BODY_DEPTH) as Value;

import type { Document } from "../../document/document.js";
import type { Problem } from "../../errors/load-error.js";

/** A document that may hold contracts. */
export interface ContractSource {
  readonly document: Document;
  /** What its references are relative to. */
  readonly uri: string;
  /** As `/components/schemas/Order`, when one schema inside it is meant; or an ODCS object's name. */
  readonly pointer?: string | undefined;
  /** Of a part that was read from another file. */
  readonly warnings?: readonly Problem[];
}

export interface Translation {
  /** The contract in Weir's format, with a JSON Schema under `schema`. Problems point at the original. */
  readonly document: Document;
  /** What references in that schema are relative to. */
  readonly uri: string;
  /** A schema written for Weir may hold no unknown keyword. In any other, the specification allows them. */
  readonly unknownKeywords: "refuse" | "annotate";
  readonly warnings: readonly Problem[];
}

export interface Dialect {
  /** A mere schema may be in a folder only for contracts to refer to. */
  readonly holds: "contracts" | "schemas";
  recognises(value: Readonly<Record<string, unknown>>, source: ContractSource): boolean;
  /** Throws a LoadError. */
  translate(value: Readonly<Record<string, unknown>>, source: ContractSource): Translation[];
}

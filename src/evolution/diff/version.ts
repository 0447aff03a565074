import type { CompiledContract } from "../../contract/compiled-contract.js";
import type { Extensions } from "../../enforcer/index.js";
import { findAmong } from "../../enforcer/meaning.js";
import { link } from "../../enforcer/schema/link.js";
import type { SchemaNode } from "../../enforcer/schema/node.js";

export const SIDES = ["older", "newer"] as const;
export type Side = (typeof SIDES)[number];
export type Both<T> = Readonly<Record<Side, T>>;

export const both = <T>(make: (side: Side) => T): Both<T> => ({ older: make("older"), newer: make("newer") });
export const otherSide = (side: Side): Side => (side === "older" ? "newer" : "older");

/** A contract, and what it was loaded with. */
export interface Version {
  readonly contract: CompiledContract;
  readonly extensions?: Extensions | undefined;
  /** The zod schema that judges in place of the contract's JSON Schema, which then only describes it. */
  readonly zod?: object | undefined;
}

/** The graph that the enforcer runs. */
export function rootOf({ contract: { definition }, extensions }: Version): SchemaNode {
  const { schema, uri, draft, schemas, options } = definition;
  const { formats, defaults } = options;
  const settings = {
    uri,
    draft,
    schemas,
    formats,
    defaults,
    extensions,
    findMeaning: findAmong(definition.concepts),
  };
  // The contract was checked when it was loaded.
  return link(schema, { ...settings, unknownKeywords: "annotate" }, () => []).root;
}

import type { Scheme } from "../../semantic/scheme.js";
import type { Approved } from "../../store/semantic/vocabulary.js";
import type { Host } from "../host.js";

export interface KnownSchemes {
  /** Undefined without a store. */
  readonly approved: Approved | undefined;
  /** By name. */
  readonly schemes: readonly Scheme[];
}

/** The store's approved schemes, and beside them any others that the routes have loaded from files. */
export async function knownSchemes(host: Host): Promise<KnownSchemes> {
  const approved = await host.store?.semantic.approved();
  const loaded = host.current().catalog.schemes.map(({ scheme }) => scheme);
  const byName = new Map([...loaded, ...(approved?.schemes ?? [])].map((each) => [each.scheme, each]));
  return { approved, schemes: [...byName.values()].sort((a, b) => (a.scheme < b.scheme ? -1 : 1)) };
}

/** Those that a caller's texts may bind. Texts that name no concept need no store. */
export async function schemesFor(texts: readonly string[], host: Host): Promise<readonly Scheme[]> {
  return texts.some((text) => text.includes("concept")) ? (await knownSchemes(host)).schemes : [];
}

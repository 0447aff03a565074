import { isPins, isPinsName, pinsPathOf } from "../catalog/concept-files.js";
import { isWebAddress } from "../catalog/sandbox.js";
import type { CompiledContract } from "../contract/compiled-contract.js";
import { parseDocument } from "../document/document.js";
import type { Meanings } from "../enforcer/meaning.js";
import { LoadError } from "../errors/load-error.js";
import { ConceptGraph } from "../semantic/graph.js";
import { pinKey, pinsText } from "../semantic/pins.js";
import type { Scheme } from "../semantic/scheme.js";
import type { Bundle } from "../store/bundle.js";
import { jsonEqual } from "../value/json-value.js";

/**
 * With the definitions that the contract binds as one more file, in place of any other version's.
 * A pinned version that binds none gets the file too, so that its `concept`s stay annotations.
 */
export function withPins(
  bundle: Bundle,
  contract: CompiledContract,
  meanings = contract.definition.concepts,
): Bundle {
  const files = bundle.files.filter((file) => !isPinsOf(bundle, file));
  if (!meanings && !contract.isPinned)
    return files.length === bundle.files.length ? bundle : { ...bundle, files };
  const path = pinsPathOf(isWebAddress(bundle.entry) ? "contract" : bundle.entry);
  return { ...bundle, files: [...files, { path, text: pinsText({ [pinKey(contract)]: meanings ?? {} }) }] };
}

export function isPinsOf({ entry }: Bundle, { path, text }: Bundle["files"][number]): boolean {
  if (path === entry || !isPinsName(path)) return false;
  try {
    return isPins(parseDocument(text, path, "invalid_contract"));
  } catch (error) {
    if (error instanceof LoadError) return false;
    throw error;
  }
}

export interface Approval {
  /** To be published with. */
  readonly meanings: Meanings | undefined;
  /** The concepts that the store lacks, or defines in another way. */
  readonly unapproved: readonly { readonly concept: string; readonly isKnown: boolean }[];
}

/** A version may come with definitions from its author's files. What the store marks as personal data stays so. */
export function approvalOf(concepts: Meanings | undefined, approved: readonly Scheme[]): Approval {
  if (!concepts) return { meanings: undefined, unapproved: [] };
  const graph = new ConceptGraph(approved);
  const unapproved = new Map<string, Approval["unapproved"][number]>();
  const entries = Object.entries(concepts).map(([name, own]) => {
    const { concept } = own;
    const stored = graph.concepts.has(concept) ? graph.meaningOf(concept) : undefined;
    if (!jsonEqual(stored ?? null, own)) unapproved.set(concept, { concept, isKnown: stored !== undefined });
    return [name, { ...own, pii: own.pii || stored?.pii === true }];
  });
  return { meanings: Object.fromEntries(entries), unapproved: [...unapproved.values()] };
}

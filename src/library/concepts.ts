import type { ConceptLookup } from "../contract/compile-contract.js";
import { refusal } from "../contract/refusal.js";
import { documentOf, parseDocument } from "../document/document.js";
import type { Extensions } from "../enforcer/index.js";
import { WeirError } from "../errors/weir-error.js";
import { findIn } from "../semantic/find-meaning.js";
import { ConceptGraph } from "../semantic/graph.js";
import { readScheme, type SchemeSource } from "../semantic/read-scheme.js";

/** A concept scheme as an object or as its text, or the path of a file or folder of them. */
export type GivenConcepts = string | object;

const isPath = (given: GivenConcepts): given is string =>
  typeof given === "string" && !/\n|^\s*\{/.test(given);

/** Throws a LoadError. */
export function sortConcepts(
  given: GivenConcepts | readonly GivenConcepts[] = [],
  extensions: Extensions | undefined,
): { paths: string[]; schemes: SchemeSource[] } {
  const all = [given].flat();
  const schemes = all
    .filter((each) => !isPath(each))
    .map((each, index) => {
      const name = `concepts[${index}]`;
      const document =
        typeof each === "string" ? parseDocument(each, name, "invalid_contract") : documentOf(each, name);
      return readScheme(document, extensions);
    });
  return { paths: all.filter(isPath), schemes };
}

/** For a contract that has no file. Throws a WeirError. */
export function lookupOf(
  given: Parameters<typeof sortConcepts>[0],
  extensions: Extensions | undefined,
): ConceptLookup {
  const { paths, schemes } = sortConcepts(given, extensions);
  if (paths.length > 0) {
    const message =
      "only loadContract reads files. Pass each scheme in options.concepts as an object, or as its text.";
    throw new WeirError("invalid_input", message);
  }
  const graph = new ConceptGraph(schemes);
  if (graph.problems.length > 0) throw refusal(graph.problems);
  return { findMeaning: findIn(graph, "Pass one in options.concepts."), isPinned: false };
}

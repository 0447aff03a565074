import { type FindMeaning, looksLikeConcept, type Meaning, type Meanings } from "../enforcer/meaning.js";
import { closest } from "../errors/suggest.js";
import { quote } from "../value/text.js";
import { ConceptGraph } from "./graph.js";
import { type SchemeSource, sourceOfScheme } from "./read-scheme.js";
import type { Scheme } from "./scheme.js";

/** The concepts that were written, and those of `fallback` that they lack. */
export function graphOf(written: readonly SchemeSource[], fallback: readonly Scheme[] = []): ConceptGraph {
  const others = new Map(fallback.map((scheme) => [scheme.scheme, scheme]));
  const joined = written.map(({ scheme, document }) => {
    const concepts = { ...others.get(scheme.scheme)?.concepts, ...scheme.concepts };
    others.delete(scheme.scheme);
    return { scheme: { ...scheme, concepts }, document };
  });
  return new ConceptGraph([...joined, ...[...others.values()].map(sourceOfScheme)]);
}

/** `advice` says how to give schemes, for when there are none. */
export function findIn(graph: ConceptGraph, advice: string): FindMeaning {
  const schemes = graph.schemes.map(({ scheme }) => scheme);
  const known = new Map<string, Meaning>();
  return (name) => {
    const found = graph.find(name);
    if ("id" in found) {
      const meaning = known.get(found.id) ?? graph.meaningOf(found.id);
      known.set(found.id, meaning);
      return meaning;
    }
    if (schemes.length === 0) {
      const fault = `unknown concept ${quote(name)}: no concept scheme was found. ${advice}`;
      return { fault, elsewhere: looksLikeConcept(name) ? "warn" : "ignore" };
    }
    // Whoever names one of these schemes, or a concept that two of them have, means to bind.
    const isMeant = looksLikeConcept(name)
      ? closest(name.split(".")[0] ?? "", schemes) !== undefined
      : graph.named(name).length > 1;
    const isDoubtful = looksLikeConcept(name) || found.fault.includes("Did you mean");
    return { ...found, elsewhere: isMeant ? "refuse" : isDoubtful ? "warn" : "ignore" };
  };
}

/** For a version whose pins are in `file`. `others` may know the names that they lack. */
export function findPinned(
  meanings: Meanings,
  version: string,
  file: string,
  others?: FindMeaning,
): FindMeaning {
  return (name) => {
    const found = Object.hasOwn(meanings, name) ? meanings[name] : others?.(name);
    if (found && !("fault" in found)) return found;
    return {
      fault: `${version} is pinned in ${file}, without the concept ${quote(name)}. Bind it in a new version, or remove the pins.`,
      elsewhere: looksLikeConcept(name) ? "warn" : "ignore",
    };
  };
}

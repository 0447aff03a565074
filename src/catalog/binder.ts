import type { ConceptLookup } from "../contract/compile-contract.js";
import type { Reading } from "../contract/read-contract.js";
import { problemsOf, refusal } from "../contract/refusal.js";
import type { Document } from "../document/document.js";
import { valueAt } from "../document/value-at.js";
import { type FindMeaning, findAmong } from "../enforcer/meaning.js";
import type { Problem } from "../errors/load-error.js";
import { findIn, findPinned, graphOf } from "../semantic/find-meaning.js";
import { type Pins, pinKey, readPins } from "../semantic/pins.js";
import { readScheme, type SchemeSource } from "../semantic/read-scheme.js";
import type { SourceOptions } from "./compile-sources.js";
import { isPins, isPinsName, pinsPathOf } from "./concept-files.js";
import { type DocumentReader, Unreadable } from "./document-reader.js";
import { besideFile, keyOf } from "./files.js";

const IN_FILES = "Put one in the contracts folder, or name it with --concepts.";
const IN_A_STORE = "Add one to the store, or send it with the contract.";

interface Today {
  readonly schemes: readonly SchemeSource[];
  readonly findMeaning: FindMeaning;
}

/** Gives the contracts of one load their concepts: a version's pins if it has any, and else today's. */
export class Binder {
  readonly #own: readonly Document[];
  readonly #reader: DocumentReader;
  readonly #options: SourceOptions;
  readonly #pins = new Map<Document, Pins>();
  #today: Promise<Today> | undefined;

  /** `own` are the schemes among the files that are being loaded. */
  constructor(own: readonly Document[], reader: DocumentReader, options: SourceOptions) {
    this.#own = own;
    this.#reader = reader;
    this.#options = options;
  }

  /** Throws a LoadError. */
  async lookupFor({ definition }: Reading, location: URL): Promise<ConceptLookup> {
    const key = pinKey(definition);
    const { isStored, offered, extensions } = this.#options;
    const document = (await this.#pinFiles(location)).find(
      ({ value }) => valueAt(value, ["pins", key]) !== undefined,
    );
    if (!document && !isStored) return { findMeaning: (await this.today()).findMeaning, isPinned: false };
    if (!document) return { findMeaning: findAmong(), isPinned: true };
    const pins = this.#pins.get(document) ?? readPins(document, extensions);
    this.#pins.set(document, pins);
    const meanings = pins[key] ?? {};
    if (isStored) return { findMeaning: findAmong(meanings), isPinned: true };
    // Or else pins that are sent to a store could leave a concept out, and its field would only look bound.
    const others = offered && (await this.today()).findMeaning;
    return { findMeaning: findPinned(meanings, key, document.file, others), isPinned: true };
  }

  /** The schemes are read once. Throws a LoadError. */
  today(): Promise<Today> {
    this.#today ??= this.#read();
    return this.#today;
  }

  /** Undefined if nothing has needed them. */
  get needed(): Promise<Today> | undefined {
    return this.#today;
  }

  async #read(): Promise<Today> {
    const { otherSchemes, schemes: fallback, extensions } = this.#options;
    const problems: Problem[] = [];
    const read = (documents: readonly Document[]): SchemeSource[] =>
      documents.flatMap((document) => {
        try {
          return readScheme(document, extensions);
        } catch (error) {
          problems.push(...problemsOf(error));
          return [];
        }
      });
    const schemes = read([...new Set([...this.#own, ...((await otherSchemes?.(this.#own)) ?? [])])]);
    if (problems.length > 0) throw refusal(problems);
    const graph = graphOf(schemes, typeof fallback === "function" ? await fallback() : fallback);
    if (graph.problems.length > 0) throw refusal(graph.problems);
    return { schemes, findMeaning: findIn(graph, otherSchemes ? IN_FILES : IN_A_STORE) };
  }

  /** Any in the contract's folder may hold its pins, so that they outlast a new name for its file. Its own comes first. */
  async #pinFiles(location: URL): Promise<Document[]> {
    const { offered } = this.#options;
    if (offered) return offered.map(({ document }) => document).filter(isPins);
    const names = (await this.#reader.namesBeside(location)).filter(isPinsName).sort();
    const isOwn = (url: URL): number => Number(keyOf(url) === pinsPathOf(keyOf(location)));
    const documents: Document[] = [];
    for (const url of names.map((name) => besideFile(location, name)).sort((a, b) => isOwn(b) - isOwn(a))) {
      documents.push(
        await this.#reader.read(url).catch((error) => {
          if (!(error instanceof Unreadable)) throw error;
          throw refusal({ file: this.#reader.nameOf(url), message: `cannot be read: ${error.message}.` });
        }),
      );
    }
    return documents;
  }
}

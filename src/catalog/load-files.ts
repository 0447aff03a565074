import { resolve } from "node:path";
import { problemsOf, refusal } from "../contract/refusal.js";
import type { Document } from "../document/document.js";
import type { Problem } from "../errors/load-error.js";
import { type Catalog, catalogOf, repeatedVersions } from "./catalog.js";
import { type Compiled, compileSources, type SourceOptions } from "./compile-sources.js";
import { isScheme } from "./concept-files.js";
import { DocumentReader } from "./document-reader.js";
import { type Files, keyOf } from "./files.js";
import type { Pulled } from "./pulled.js";
import { readSources } from "./sources.js";

export interface FileOptions extends Omit<SourceOptions, "offered" | "only" | "otherSchemes" | "isStored"> {
  /** Files and folders of concept schemes. They outrank those that are found around the contracts. */
  readonly concepts?: readonly string[] | undefined;
  /** More schemes, which were never files. */
  readonly givenSchemes?: readonly Document[] | undefined;
  /** Concept schemes alone will do. */
  readonly allowsNoContracts?: boolean | undefined;
}

export interface LoadedFiles {
  readonly catalog: Catalog;
  readonly compiled: readonly Compiled[];
  readonly pulled: readonly Pulled[];
}

/** Loads a folder, a file, `file#/pointer` or a file's URL. Throws a LoadError that lists every problem. */
export async function loadFiles(location: string, files: Files, options: FileOptions): Promise<LoadedFiles> {
  const reader = new DocumentReader(files);
  const sources = await readSources(location, reader);
  const { concepts = [], givenSchemes = [] } = options;
  const {
    compiled,
    problems: found,
    strays,
    schemes,
  } = await compileSources(sources, reader, {
    ...options,
    needsSchemes: options.needsSchemes || concepts.length + givenSchemes.length > 0,
    async otherSchemes(own) {
      const { schemesFor } = await import("./find-schemes.js");
      const path = sources.url.protocol === "file:" ? resolve(keyOf(sources.url)) : undefined;
      return [...givenSchemes, ...(await schemesFor(path, concepts, [...own, ...givenSchemes], reader))];
    },
  });
  const problems: Problem[] = [...found];
  const pulled: Pulled[] = [];
  for (const manifest of sources.pulled) {
    const { loadPulled } = await import("./pulled.js");
    try {
      pulled.push(await loadPulled(manifest, files, options));
    } catch (error) {
      problems.push(...problemsOf(error));
    }
  }

  const contracts = [...compiled, ...pulled].map(({ contract }) => contract);
  problems.push(...repeatedVersions(contracts));
  if (problems.length > 0) throw refusal(problems);
  const holdsSchemes = sources.sources.some(({ document }) => isScheme(document));
  if (contracts.length === 0 && holdsSchemes && !options.allowsNoContracts)
    throw refusal({ file: sources.name, message: "this holds concepts, and no contract." });
  if (contracts.length === 0 && !holdsSchemes) {
    const message = sources.isFolder
      ? "this folder holds no contract (a .yaml, .yml, .json, .avsc or .proto file)."
      : "this defines no message.";
    throw refusal([{ file: sources.name, message }, ...strays]);
  }
  const warnings = strays.map((stray) => ({ ...stray, message: `skipped: ${stray.message}` }));
  const read = [
    ...reader.files,
    ...pulled.flatMap((version) => version.files),
    ...concepts.map((path) => resolve(path)),
  ];
  return {
    catalog: catalogOf(contracts, { files: [...new Set(read)], warnings, schemes }),
    compiled,
    pulled,
  };
}

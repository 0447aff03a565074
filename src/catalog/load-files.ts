import { problemsOf, refusal } from "../contract/refusal.js";
import type { Problem } from "../errors/load-error.js";
import { type Catalog, catalogOf, repeatedVersions } from "./catalog.js";
import { type Compiled, compileSources, type SourceOptions } from "./compile-sources.js";
import { DocumentReader } from "./document-reader.js";
import type { Files } from "./files.js";
import type { Pulled } from "./pulled.js";
import { readSources } from "./sources.js";

export interface LoadedFiles {
  readonly catalog: Catalog;
  readonly compiled: readonly Compiled[];
  readonly pulled: readonly Pulled[];
}

/** Loads a folder, a file, `file#/pointer` or a file's URL. Throws a LoadError that lists every problem. */
export async function loadFiles(
  location: string,
  files: Files,
  options: SourceOptions,
): Promise<LoadedFiles> {
  const reader = new DocumentReader(files);
  const sources = await readSources(location, reader);
  const { compiled, problems: found, strays } = await compileSources(sources, reader, options);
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
  if (contracts.length === 0) {
    const message = sources.isFolder
      ? "this folder holds no contract (a .yaml, .yml, .json, .avsc or .proto file)."
      : "this defines no message.";
    throw refusal([{ file: sources.name, message }, ...strays]);
  }
  const warnings = strays.map((stray) => ({ ...stray, message: `skipped: ${stray.message}` }));
  const read = [...reader.files, ...pulled.flatMap((version) => version.files)];
  return { catalog: catalogOf(contracts, { files: read, warnings }), compiled, pulled };
}

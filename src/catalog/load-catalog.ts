import type { Catalog } from "./catalog.js";
import type { SourceOptions } from "./compile-sources.js";
import { openFiles } from "./files.js";
import { loadFiles } from "./load-files.js";

export type LoadOptions = Omit<SourceOptions, "offered" | "only">;

/** Loads a folder, a file, `file#/pointer` or a URL. Throws a LoadError that lists every problem. */
export async function loadCatalog(location: string, options: LoadOptions = {}): Promise<Catalog> {
  return (await loadFiles(location, openFiles(location), options)).catalog;
}

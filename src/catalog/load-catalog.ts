import type { Catalog } from "./catalog.js";
import { isFeedAddress, openFeed } from "./feed.js";
import { openFiles } from "./files.js";
import type { Following } from "./follow.js";
import { type FileOptions, loadFiles } from "./load-files.js";

export type LoadOptions = FileOptions;

/**
 * Loads a folder, a file, `file#/pointer`, a URL, a store or a Weir server's store. Throws a LoadError that lists
 * every problem, or another WeirError if a store or server fails.
 */
export async function loadCatalog(
  location: string,
  options: LoadOptions = {},
  following: Following & { readonly token?: string | undefined } = {},
): Promise<Catalog> {
  if (!isFeedAddress(location)) return (await loadFiles(location, openFiles(location), options)).catalog;
  const { loadFeed } = await import("./follow.js");
  const feed = await openFeed(location, following.token);
  return loadFeed(feed, following, options).finally(() => feed.close());
}

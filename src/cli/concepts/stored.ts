import { type Catalog, catalogOf } from "../../catalog/catalog.js";
import { isServerAddress } from "../../catalog/feed.js";
import { type LoadOptions, loadCatalog } from "../../catalog/load-catalog.js";
import { WeirServer } from "../../catalog/weir-server.js";
import { sourceOfScheme } from "../../semantic/read-scheme.js";
import type { Scheme } from "../../semantic/scheme.js";
import { schemesAt } from "../store-schemes-server.js";

/** Every contract of a store or a Weir server, with its approved schemes. */
export async function loadStored(address: string, options: LoadOptions, token?: string): Promise<Catalog> {
  const catalog = await loadCatalog(address, options, { token });
  const schemes = (await approvedAt(address, token)).map(sourceOfScheme);
  return catalogOf(catalog.contracts, { ...catalog, schemes });
}

export async function approvedAt(address: string, token?: string): Promise<readonly Scheme[]> {
  if (isServerAddress(address)) {
    const server = new WeirServer(address, token);
    return schemesAt(server)
      .approved()
      .finally(() => server.close());
  }
  const store = (await import("../../store/store.js")).openStore(address);
  return store.semantic.schemes().finally(() => store.close());
}

import { isStoreAddress } from "../store/address.js";
import type { Snapshot } from "../store/bundle.js";

/** Where a follower gets its contracts: a store, or a Weir server. */
export interface Feed {
  /** Without credentials. */
  readonly name: string;
  /** Of these contracts, or of all. Undefined when its revision is `known`. Throws a WeirError. */
  snapshot(names: readonly string[] | undefined, known?: string): Promise<Snapshot | undefined>;
  close(): Promise<void>;
}

/** A URL with any other path is a contract's file. */
export const isServerAddress = (location: string): boolean =>
  /^https?:\/\//i.test(location) &&
  URL.canParse(location) &&
  /^\/$|\/api\/v1\/?$/.test(new URL(location).pathname);

export const isFeedAddress = (location: string): boolean =>
  isStoreAddress(location) || isServerAddress(location);

/** Connects at its first use. */
export async function openFeed(location: string, token?: string): Promise<Feed> {
  if (isServerAddress(location)) {
    const { WeirServer } = await import("./weir-server.js");
    return new WeirServer(location, token);
  }
  const store = (await import("../store/store.js")).openStore(location);
  return {
    name: store.address,
    snapshot: (names, known) => store.contracts.snapshot({ names }, known),
    close: () => store.close(),
  };
}

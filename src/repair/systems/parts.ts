// Dead letters in many files or objects: a sink's parts, or whatever a glob matches.

import { PartNames } from "../../transport/storage/names.js";
import { isPattern } from "../../transport/storage/selection.js";
import { StoredSource } from "../../transport/storage/source.js";
import type { Entry, Storage } from "../../transport/storage/storage.js";
import type { Endpoint, TransportContext } from "../../transport/transport.js";
import { DEFAULT_LIMITS } from "../../value/limits.js";
import { type Reader, takeFrom } from "./system.js";

/** A dead letter is many times its message's size. A source reads lines of four times this, near Node's longest string. */
export const LETTER_LIMITS = { ...DEFAULT_LIMITS, maxBytes: 120 * 1024 * 1024 };

/** One for a whole folder, so that every glob over its parts finds the same. No glob matches a hidden name. */
export const LEDGER = ".replayed";

/** A plain name stands for itself and for the parts that a sink has put beside it. */
export function partsReader(
  storage: Storage,
  { target, address }: Pick<Endpoint, "target" | "address">,
  { events }: TransportContext,
): Reader {
  async function find(): Promise<Entry[]> {
    const named = await storage.find(target);
    const beside =
      target === "" || isPattern(target) ? [] : await storage.list(new PartNames(target).selection);
    if (named.length + beside.length === 0) events.warning(`no ${storage.noun} is at ${address}`);
    return [...named, ...beside];
  }
  const source = new StoredSource(
    storage,
    { target, address, options: {} },
    { limits: LETTER_LIMITS },
    { find },
  );
  return {
    open: () => source.open(),
    take: (signal) => takeFrom(source, signal),
    get done() {
      return source.share;
    },
    close: () => source.close(),
  };
}

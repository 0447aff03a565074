import { dialectOf } from "../contract/dialects/index.js";
import { adoptObject } from "../contract/dialects/odcs/adopt.js";
import { isOdcs } from "../contract/dialects/odcs/index.js";
import { weir } from "../contract/dialects/weir.js";
import { valueAt } from "../document/value-at.js";
import { type DocumentReader, Unreadable } from "./document-reader.js";
import type { Source } from "./sources.js";

/** A contract with `schema: ./shop.odcs.yaml#orders`, as if that object were written out in it. */
export async function withOdcsFile(
  source: Source,
  reader: DocumentReader,
  reach: (url: URL) => void,
): Promise<Source> {
  const { location, uri } = source;
  const written = valueAt(source.document.value, ["schema"]);
  if (typeof written !== "string" || dialectOf(source) !== weir) return source;
  const [, file = "", pointer] = /^([^#\n{]*)(?:#(.+)?)?$/.exec(written.trim()) ?? [];
  const address = file.replaceAll("\\", "/");
  if (!/\.(ya?ml|jsonc?)(\?|$)/i.test(address) || !URL.canParse(address, location.href)) return source;

  // A file that may not be fetched, or cannot be read, is reported as any other named schema is.
  const url = new URL(address, location);
  const mayFetch =
    location.protocol === "file:" ? /^(file|https?):$/.test(url.protocol) : url.origin === location.origin;
  if (!mayFetch) return source;
  const document = await reader.read(url).catch((error) => {
    if (!(error instanceof Unreadable)) throw error;
  });
  if (!document || !isOdcs(document.value)) return source;
  reach(url);
  return adoptObject(source, { document, uri, pointer });
}

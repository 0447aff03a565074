import { refusal } from "../contract/refusal.js";
import { isWireFile } from "../contract/wire-schema.js";
import { assembleDocument } from "../document/assembled-document.js";
import { isJsonObject } from "../value/json-value.js";
import { type DocumentReader, Unreadable } from "./document-reader.js";
import type { Source } from "./sources.js";
import { readWireFile } from "./wire-files.js";

/** A contract with `schema: ./order.avsc` or `./order.proto#Order`, as if the schema were written out in it. */
export async function withWireFile(
  source: Source,
  reader: DocumentReader,
  reach: (url: URL) => void,
): Promise<Source> {
  const { document, location } = source;
  const contract = document.value;
  if (!isJsonObject(contract) || typeof contract.schema !== "string") return source;
  const [file = "", name] = contract.schema.trim().split("#");
  const address = file.replaceAll("\\", "/");
  if (!isWireFile(address.replace(/\?.*/, "")) || !URL.canParse(address, location.href)) return source;

  const url = new URL(address, location);
  const refuse = (message: string) => refusal(document.problemAt(["schema"], message));
  // As with a JSON Schema, a contract from a server cannot have Weir read local files, or call another server.
  if (
    location.protocol === "file:" ? !/^(file|https?):$/.test(url.protocol) : url.origin !== location.origin
  ) {
    throw refuse(`${reader.nameOf(url)} is not fetched. Keep a copy beside the contract.`);
  }
  reach(url);
  const wire = await readWireFile(url, reader, name?.replace(/^\//, "") || undefined).catch((error) => {
    throw error instanceof Unreadable
      ? refuse(`cannot read ${reader.nameOf(url)}: ${error.message}.`)
      : error;
  });
  for (const part of wire.parts) reach(part);
  const origins = [
    { at: ["schema"], document: wire.document, path: [] },
    { at: ["schema", "message"], document, path: ["schema"] },
  ];
  return {
    ...source,
    document: assembleDocument(document, { ...contract, schema: wire.document.value }, origins),
  };
}

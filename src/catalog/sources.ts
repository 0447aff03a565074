import { existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { ContractSource } from "../contract/dialects/dialect.js";
import { isOdcs } from "../contract/dialects/odcs/index.js";
import { joinPyCharterFiles, pyCharterFiles } from "../contract/dialects/pycharter/index.js";
import { percentDecoded } from "../contract/identity.js";
import { problemsOf, refusal } from "../contract/refusal.js";
import { isWireFile } from "../contract/wire-schema.js";
import type { Document } from "../document/document.js";
import type { Problem } from "../errors/load-error.js";
import { didYouMean } from "../errors/suggest.js";
import { type DocumentReader, Unreadable } from "./document-reader.js";
import { besideFile, keyOf } from "./files.js";
import { isFolder, type Listing, listFolder } from "./list-folder.js";
import { causeOf, withoutCredentials } from "./read-bytes.js";
import { readWireFile } from "./wire-files.js";

export interface Source extends ContractSource {
  readonly location: URL;
  /** The other files that its document was made from. */
  readonly parts: readonly URL[];
}

type Read = Pick<Source, "document" | "parts">;

export interface Sources {
  /** The location as problems name it. */
  readonly name: string;
  readonly url: URL;
  readonly isFolder: boolean;
  readonly sources: readonly Source[];
  readonly problems: readonly Problem[];
  /** The manifests of the versions in a folder that `weir store pull` wrote with their own files. */
  readonly pulled: readonly string[];
}

/** The parsed documents at a location: a folder, a file, `file#/pointer` or a URL. */
export async function readSources(location: string, reader: DocumentReader): Promise<Sources> {
  const { url, pointer } = parseLocation(location);
  const name = reader.nameOf(url);
  if (url.protocol !== "file:" || !(await isFolder(keyOf(url)))) return readFileSource(url, pointer, reader);

  const listings = await listFolder(keyOf(url)).catch((error) => {
    throw refusal({ file: String(error.path ?? name), message: `cannot be read: ${causeOf(error)}.` });
  });
  const sources: Source[] = [];
  const problems: Problem[] = [];
  for (const [file, open] of listings.flatMap((listing) => openersOf(listing, reader))) {
    try {
      sources.push(sourceOf(await open(), file));
    } catch (error) {
      problems.push(...problemsOf(error));
    }
  }
  const pulled = listings.flatMap(({ manifest }) => manifest ?? []);
  return { name, url, isFolder: true, sources, problems, pulled };
}

/** One file, which is read through `reader` alone. */
export async function readFileSource(
  url: URL,
  pointer: string | undefined,
  reader: DocumentReader,
): Promise<Sources> {
  const name = reader.nameOf(url);
  const own = percentDecoded(url.pathname.replace(/.*\//, ""));
  const siblings = await reader.namesBeside(url);
  const sections = pointer === undefined ? pyCharterFiles(siblings) : undefined;
  const hint = siblings.includes(own) ? "" : didYouMean(own, siblings);
  const file = await (sections?.get("json_schema") === own
    ? readSections(url, sections, reader)
    : read(url, reader, hint, pointer));
  if (pointer?.startsWith("/") === false && !isWireFile(url.pathname) && !isOdcs(file.document.value)) {
    throw refusal({ file: name, message: "a place in this file starts with a slash, as FILE#/$defs/Order." });
  }
  return { name, url, isFolder: false, sources: [sourceOf(file, url, pointer)], problems: [], pulled: [] };
}

function parseLocation(location: string): { url: URL; pointer: string | undefined } {
  const cut = existsSync(location) ? -1 : location.search(/#\/|(?<=\.(avsc|proto|ya?ml|jsonc?))#./i);
  const [address, pointer] = cut < 0 ? [location] : [location.slice(0, cut), location.slice(cut + 1)];
  const scheme = /^([a-z][a-z0-9+.-]+):\/\//i.exec(address)?.[1]?.toLowerCase();
  if (address === "") throw refusal({ file: '""', message: "name a contract's file, folder or address." });
  if (scheme === undefined) return { url: pathToFileURL(address), pointer };
  if (["http", "https", "file"].includes(scheme) && URL.canParse(address)) {
    return { url: Object.assign(new URL(address), { hash: "" }), pointer };
  }
  const message = "contracts are read from a file, a folder, a store, or a valid http or https address.";
  throw refusal({ file: `${scheme}://…`, message });
}

function sourceOf({ document, parts }: Read, location: URL, pointer?: string): Source {
  return {
    document,
    location,
    parts,
    pointer,
    uri: Object.assign(withoutCredentials(location), { search: "" }).href,
  };
}

function openersOf({ folder, names }: Listing, reader: DocumentReader): [URL, () => Promise<Read>][] {
  const sections = pyCharterFiles(names);
  return names.flatMap((name): [URL, () => Promise<Read>][] => {
    const url = pathToFileURL(join(folder, name));
    if (sections?.get("json_schema") === name) return [[url, () => readSections(url, sections, reader)]];
    return [...(sections?.values() ?? [])].includes(name) ? [] : [[url, () => read(url, reader)]];
  });
}

async function readSections(
  main: URL,
  names: ReadonlyMap<string, string>,
  reader: DocumentReader,
): Promise<Read> {
  const sections = new Map<string, Document>();
  for (const [section, name] of names)
    sections.set(section, (await read(besideFile(main, name), reader)).document);
  const parts = [...names.values()].slice(1).map((name) => besideFile(main, name));
  return { document: joinPyCharterFiles((await read(main, reader)).document, sections), parts };
}

function read(url: URL, reader: DocumentReader, hint = "", pointer?: string): Promise<Read> {
  const file = isWireFile(url.pathname)
    ? readWireFile(url, reader, pointer?.replace(/^\//, ""))
    : reader.read(url).then((document) => ({ document, parts: [] }));
  return file.catch((error) => {
    if (!(error instanceof Unreadable)) throw error;
    throw refusal({ file: reader.nameOf(url), message: `cannot be read: ${error.message}.${hint}` });
  });
}

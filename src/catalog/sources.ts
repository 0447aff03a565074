import { existsSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import type { ContractSource } from "../contract/dialects/dialect.js";
import { isOdcs } from "../contract/dialects/odcs/index.js";
import { joinPyCharterFiles, pyCharterFiles } from "../contract/dialects/pycharter/index.js";
import { problemsOf, refusal } from "../contract/refusal.js";
import { isWireFile } from "../contract/wire-schema.js";
import type { Document } from "../document/document.js";
import type { Problem } from "../errors/load-error.js";
import { didYouMean } from "../errors/suggest.js";
import { type DocumentReader, keyOf, Unreadable } from "./document-reader.js";
import { isFolder, type Listing, listFolder } from "./list-folder.js";
import { causeOf, withoutCredentials } from "./read-bytes.js";
import { readWireFile } from "./wire-files.js";

export interface Source extends ContractSource {
  readonly location: URL;
}

export interface Sources {
  /** The location as problems name it. */
  readonly name: string;
  readonly isFolder: boolean;
  readonly sources: readonly Source[];
  readonly problems: readonly Problem[];
}

/** The parsed documents at a location: a folder, a file, `file#/pointer` or a URL. */
export async function readSources(location: string, reader: DocumentReader): Promise<Sources> {
  const { url, pointer } = parseLocation(location);
  const name = reader.nameOf(url);
  const path = url.protocol === "file:" ? keyOf(url) : undefined;
  if (path === undefined || !(await isFolder(path))) {
    const siblings = path === undefined ? [] : await readdir(dirname(path)).catch(() => []);
    const parts = pointer === undefined ? pyCharterFiles(siblings) : undefined;
    const isPyCharter = path !== undefined && parts?.get("json_schema") === basename(path);
    const hint =
      path === undefined || siblings.includes(basename(path)) ? "" : didYouMean(basename(path), siblings);
    const document = await (isPyCharter
      ? readParts(dirname(path), parts, reader)
      : read(url, reader, hint, pointer));
    if (pointer?.startsWith("/") === false && !isWireFile(url.pathname) && !isOdcs(document.value)) {
      throw refusal({
        file: name,
        message: "a place in this file starts with a slash, as FILE#/$defs/Order.",
      });
    }
    return { name, isFolder: false, sources: [sourceOf(document, url, pointer)], problems: [] };
  }

  const listings = await listFolder(path).catch((error) => {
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
  return { name, isFolder: true, sources, problems };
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
  const message = "contracts are read from a file, a folder, or a valid http or https address.";
  throw refusal({ file: `${scheme}://…`, message });
}

function sourceOf(document: Document, location: URL, pointer?: string): Source {
  return {
    document,
    location,
    pointer,
    uri: Object.assign(withoutCredentials(location), { search: "" }).href,
  };
}

function openersOf({ folder, names }: Listing, reader: DocumentReader): [URL, () => Promise<Document>][] {
  const parts = pyCharterFiles(names);
  return names.flatMap((name): [URL, () => Promise<Document>][] => {
    const url = pathToFileURL(join(folder, name));
    if (parts?.get("json_schema") === name) return [[url, () => readParts(folder, parts, reader)]];
    return [...(parts?.values() ?? [])].includes(name) ? [] : [[url, () => read(url, reader)]];
  });
}

async function readParts(
  folder: string,
  parts: ReadonlyMap<string, string>,
  reader: DocumentReader,
): Promise<Document> {
  const open = (name = ""): Promise<Document> => read(pathToFileURL(join(folder, name)), reader);
  const sections = new Map<string, Document>();
  for (const [section, name] of parts) sections.set(section, await open(name));
  return joinPyCharterFiles(await open(parts.get("json_schema")), sections);
}

function read(url: URL, reader: DocumentReader, hint = "", pointer?: string): Promise<Document> {
  const document = isWireFile(url.pathname)
    ? readWireFile(url, reader, pointer?.replace(/^\//, "")).then((file) => file.document)
    : reader.read(url);
  return document.catch((error) => {
    if (!(error instanceof Unreadable)) throw error;
    throw refusal({ file: reader.nameOf(url), message: `cannot be read: ${error.message}.${hint}` });
  });
}

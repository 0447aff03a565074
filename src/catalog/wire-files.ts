// Reads .avsc and .proto files, with those that they need, into the form in which a contract writes them out.

import { namesIn } from "../contract/dialects/avro/names.js";
import { importsOf } from "../contract/dialects/protobuf/link.js";
import { refusal } from "../contract/refusal.js";
import { WireSchemaError } from "../contract/wire-schema.js";
import { assembleDocument, type Origin } from "../document/assembled-document.js";
import type { Document } from "../document/document.js";
import { LoadError } from "../errors/load-error.js";
import { type DocumentReader, Unreadable } from "./document-reader.js";
import { besideFile } from "./files.js";

export interface WireFile {
  readonly document: Document;
  /** The other files that it was made from. */
  readonly parts: readonly URL[];
}

/** `name` picks a message or a named type. Rejects as the reader does. */
export async function readWireFile(url: URL, reader: DocumentReader, name?: string): Promise<WireFile> {
  const main = await reader.read(url);
  return /\.proto$/i.test(url.pathname)
    ? withImports(main, url, reader, name)
    : withNamedTypes(main, url, reader, name);
}

async function withImports(
  main: Document,
  url: URL,
  reader: DocumentReader,
  message?: string,
): Promise<WireFile> {
  const found = new Map<string, [URL, Document]>();
  const wanted = new Set(importsOf(String(main.value)));
  for (const name of wanted) {
    const file = await findImport(name, url, reader);
    if (!file) continue;
    found.set(name, file);
    for (const onward of importsOf(String(file[1].value))) wanted.add(onward);
  }
  const imports = Object.fromEntries([...found].map(([name, [, { value }]]) => [name, value]));
  const origins = [...found].map(([name, [, document]]) => ({ at: ["imports", name], document, path: [] }));
  return {
    document: assembleDocument(main, { protobuf: main.value, imports, message }, origins),
    parts: [...found.values()].map(([location]) => location),
  };
}

/** An import's name starts at the root of a source tree, which is the file's folder or one above it. */
async function findImport(
  name: string,
  from: URL,
  reader: DocumentReader,
): Promise<[URL, Document] | undefined> {
  if (!/\.proto$/i.test(name)) return undefined;
  const path = name.split("/").map(encodeURIComponent).join("/");
  for (let up = 0; up < from.pathname.split("/").length - 1; up++) {
    const url = new URL(`./${"../".repeat(up)}${path}`, from);
    try {
      return [url, await reader.read(url)];
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
    }
  }
  return undefined;
}

/** Avro has no imports. A name that a file does not define is looked for in the .avsc files beside it. */
async function withNamedTypes(
  main: Document,
  url: URL,
  reader: DocumentReader,
  name?: string,
): Promise<WireFile> {
  const chosen: [URL, Document][] = [];
  const lacking = (): string[] => {
    const all = [main, ...chosen.map(([, document]) => document)].map(namesOf);
    const isDefined = (meaning: string): boolean => all.some(({ defined }) => defined.has(meaning));
    return all.flatMap(({ used }) => used.filter((meanings) => !meanings.some(isDefined)).flat());
  };
  const others = lacking().length > 0 ? await siblingsOf(url, reader) : [];
  for (;;) {
    const names = lacking();
    const next = others.find(([, other]) => names.some((wanted) => namesOf(other).defined.has(wanted)));
    if (!next) break;
    chosen.push(next);
  }

  const documents = chosen.map(([, document]) => document);
  const references = name === undefined ? documents : [main, ...documents];
  const origins: Origin[] = [
    { at: ["avro"], document: main, path: [] },
    ...references.map((document, index) => ({ at: ["references", index], document, path: [] })),
  ];
  const fullName = [...namesOf(main).defined.keys()].find((full) => full.endsWith(`.${name}`)) ?? name;
  const value = { avro: fullName ?? main.value, references: references.map((document) => document.value) };
  return { document: assembleDocument(main, value, origins), parts: chosen.map(([location]) => location) };
}

function namesOf(document: Document): ReturnType<typeof namesIn> {
  try {
    return namesIn(document.value);
  } catch (error) {
    throw error instanceof WireSchemaError ? refusal(document.problemAt([], error.message)) : error;
  }
}

async function siblingsOf(url: URL, reader: DocumentReader): Promise<[URL, Document][]> {
  const siblings: [URL, Document][] = [];
  for (const name of (await reader.namesBeside(url)).sort()) {
    if (!/^[^.].*\.avsc$/i.test(name)) continue;
    const location = besideFile(url, name);
    try {
      siblings.push([location, await reader.read(location)]);
    } catch (error) {
      // A broken neighbour is reported by whatever needs it.
      if (!(error instanceof Unreadable || error instanceof LoadError)) throw error;
    }
  }
  return siblings;
}

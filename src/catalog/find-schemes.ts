import { existsSync } from "node:fs";
import { readdir, readFile } from "node:fs/promises";
import { basename, dirname, join, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { refusal } from "../contract/refusal.js";
import type { Document } from "../document/document.js";
import { valueAt } from "../document/value-at.js";
import { FOLDERS_ABOVE, isScheme } from "./concept-files.js";
import { type DocumentReader, Unreadable } from "./document-reader.js";
import { isFolder, listFolder, PASSED_OVER } from "./list-folder.js";
import { causeOf } from "./read-bytes.js";

const CONFIG_NAMES = ["weir.yaml", "weir.yml"];
const READABLE = /\.(ya?ml|jsonc?)$/i;
/** Spares parsing every contract, and keeps a fault in some other file from mattering. */
const MAY_BE_SCHEME = /(^|[{,])\s*["']?concepts["']?\s*:/m;

/** The schemes in the files and folders that the user named. Throws a LoadError. */
async function namedSchemes(paths: readonly string[], reader: DocumentReader): Promise<Document[]> {
  const documents: Document[] = [];
  for (const path of paths) {
    const inFolder = await isFolder(path);
    for (const file of inFolder ? await filesUnder(path) : [path]) {
      const document = await read(file, reader);
      if (isScheme(document)) documents.push(document);
      else if (!inFolder)
        throw refusal(
          document.problemAt([], 'this is not a concept scheme, which has "scheme" and "concepts".'),
        );
    }
  }
  return documents;
}

/**
 * The schemes that a load has beside its `own`: those at the paths in `named`, then those around `path`, the
 * contracts' file or folder. Of two places that have a scheme of one name, the earlier counts. Throws a LoadError.
 */
export async function schemesFor(
  path: string | undefined,
  named: readonly string[],
  own: readonly Document[],
  reader: DocumentReader,
): Promise<Document[]> {
  const nameOf = ({ value }: Document): unknown => valueAt(value, ["scheme"]);
  const found = await namedSchemes(named, reader);
  for await (const place of path === undefined ? [] : placesAround(path, named.length > 0, reader)) {
    const taken = [...own, ...found].map(nameOf);
    found.push(...place.filter((document) => !taken.includes(nameOf(document))));
  }
  return found;
}

async function* placesAround(
  path: string,
  areNamed: boolean,
  reader: DocumentReader,
): AsyncGenerator<Document[]> {
  const folders = foldersFrom((await isFolder(path)) ? path : dirname(path));
  const project = await projectOf(folders, reader);
  async function* ofProject(): AsyncGenerator<Document[]> {
    if (project === undefined) return;
    // What is named replaces the configuration's.
    if (!areNamed) yield namedSchemes(project.concepts, reader);
    yield schemesAmong(await filesUnder(project.contracts), reader);
  }
  const isInProject = project !== undefined && (path + sep).startsWith(project.contracts + sep);
  if (isInProject) yield* ofProject();
  if (isInProject && (areNamed || project.concepts.length > 0)) return;
  const contracts = folders.find((folder) => basename(folder) === "contracts");
  if (contracts !== undefined) yield schemesAmong(await filesUnder(contracts), reader);
  for (const folder of folders.slice(0, FOLDERS_ABOVE + 1))
    yield schemesAmong([...(await filesIn(folder)), ...(await filesUnder(join(folder, "concepts")))], reader);
  if (!isInProject) yield* ofProject();
}

/** Upwards, as far as the top of a git repository. */
function foldersFrom(start: string): string[] {
  const folders = [start];
  for (const folder of folders) {
    if (dirname(folder) !== folder && !existsSync(join(folder, ".git"))) folders.push(dirname(folder));
  }
  return folders;
}

/** What the nearest weir.yaml says. Its variables are not filled in, so a path with one is passed over. */
async function projectOf(folders: readonly string[], reader: DocumentReader) {
  const file = folders.flatMap((folder) => CONFIG_NAMES.map((name) => join(folder, name))).find(existsSync);
  if (file === undefined) return undefined;
  const { value } = await read(file, reader);
  const paths = (key: string): string[] =>
    [valueAt(value, [key])]
      .flat()
      .flatMap((path) =>
        typeof path === "string" && !path.includes("${") ? resolve(dirname(file), path) : [],
      );
  return {
    concepts: paths("concepts"),
    contracts: paths("contracts")[0] ?? join(dirname(file), "contracts"),
  };
}

export async function schemesAmong(files: readonly string[], reader: DocumentReader): Promise<Document[]> {
  const documents: Document[] = [];
  for (const file of files) {
    // Without its zero bytes, UTF-16 reads well enough for this.
    const text = (await readFile(file, "utf8").catch(() => "")).replaceAll("\0", "");
    if (MAY_BE_SCHEME.test(text)) documents.push(await read(file, reader));
  }
  return documents.filter(isScheme);
}

export async function filesUnder(root: string): Promise<string[]> {
  if (!(await isFolder(root))) return [];
  const listings = await listFolder(root).catch((error) => {
    throw refusal({ file: String(error.path ?? root), message: `cannot be read: ${causeOf(error)}.` });
  });
  return listings.flatMap(({ folder, names }) =>
    names.filter((name) => READABLE.test(name)).map((name) => join(folder, name)),
  );
}

async function filesIn(folder: string): Promise<string[]> {
  const names = await readdir(folder).catch(() => []);
  return names
    .filter((name) => READABLE.test(name) && !PASSED_OVER.test(name))
    .sort()
    .map((name) => join(folder, name));
}

function read(file: string, reader: DocumentReader): Promise<Document> {
  const url = pathToFileURL(file);
  return reader.read(url).catch((error) => {
    if (!(error instanceof Unreadable)) throw error;
    throw refusal({ file: reader.nameOf(url), message: `cannot be read: ${error.message}.` });
  });
}

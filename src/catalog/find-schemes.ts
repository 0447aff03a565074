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

/** The schemes that a load of the contracts at `path` has beside its `own`. Throws a LoadError. */
export async function schemesFor(
  path: string | undefined,
  named: readonly string[],
  own: readonly Document[],
  reader: DocumentReader,
): Promise<Document[]> {
  const found = await namedSchemes(named, reader);
  const around = path === undefined ? [] : await schemesAround(path, named.length > 0, reader);
  // What the user gave outranks what happens to lie around it.
  const taken = [...own, ...found].map(schemeNameOf);
  return [...found, ...around.filter((document) => !taken.includes(schemeNameOf(document)))];
}

export const schemeNameOf = ({ value }: Document): unknown => valueAt(value, ["scheme"]);

/** Those of the first place that has any. Beside named ones, only those of the contracts folder, as for a route. */
async function schemesAround(path: string, areNamed: boolean, reader: DocumentReader): Promise<Document[]> {
  const folders = foldersFrom((await isFolder(path)) ? path : dirname(path));
  const project = await projectOf(folders, reader);
  const under = async (folder: string | undefined) =>
    folder === undefined ? [] : schemesAmong(await filesUnder(folder), reader);
  const contracts = folders.find((folder) => basename(folder) === "contracts");
  const isInProject = project !== undefined && (path + sep).startsWith(project.contracts + sep);
  if (areNamed) return under(isInProject ? project.contracts : (contracts ?? project?.contracts));

  const ofProject = async () => [
    ...(await namedSchemes(project?.concepts ?? [], reader)),
    ...(await under(project?.contracts)),
  ];
  const beside = (folder: string) => async () =>
    schemesAmong([...(await filesIn(folder)), ...(await filesUnder(join(folder, "concepts")))], reader);
  const places = [
    ...(isInProject ? [ofProject] : []),
    () => under(contracts),
    ...folders.slice(0, FOLDERS_ABOVE + 1).map(beside),
    ofProject,
  ];
  for (const place of places) {
    const found = await place();
    if (found.length > 0) return found;
  }
  return [];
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

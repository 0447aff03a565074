import { existsSync } from "node:fs";
import { mkdir, writeFile } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { DocumentReader } from "../catalog/document-reader.js";
import { openFiles } from "../catalog/files.js";
import { filesUnder, schemeNameOf, schemesAmong, schemesFor } from "../catalog/find-schemes.js";
import { isFolder } from "../catalog/list-folder.js";
import type { LoadOptions } from "../catalog/load-catalog.js";
import type { Document } from "../document/document.js";
import { LoadError } from "../errors/load-error.js";
import { WeirError } from "../errors/weir-error.js";
import { refuseLinks } from "../publishing/pull.js";
import { readScheme, schemeText } from "../semantic/read-scheme.js";
import type { Scheme } from "../semantic/scheme.js";
import { fileError } from "../transport/file/file-error.js";
import { jsonEqual } from "../value/json-value.js";

/** Where a scheme goes. A file that says the same already has no `text`, and keeps its comments. */
export interface SchemeFile {
  readonly path: string;
  readonly text?: string;
}

/** Each goes to the file that has it in the folder or among `concepts`, or else to concepts/NAME.yaml. Writes nothing. */
export async function planSchemes(
  folder: string,
  schemes: readonly Scheme[],
  { concepts = [], extensions }: LoadOptions,
  force: boolean,
): Promise<SchemeFile[]> {
  if (schemes.length === 0) return [];
  const reader = new DocumentReader(openFiles(folder));
  const found: Document[] = [];
  for (const place of [folder, ...concepts])
    found.push(...(await schemesAmong((await isFolder(place)) ? await filesUnder(place) : [place], reader)));
  // The first scheme in a folder ends the search for those around it, which its contracts may bind.
  if (found.length === 0 && !force && (await filesUnder(folder)).length > 0) {
    const around = await schemesFor(resolve(folder), concepts, [], reader);
    const hidden = around.find(
      (document) => !schemes.some(({ scheme }) => scheme === schemeNameOf(document)),
    );
    if (hidden)
      throw new WeirError(
        "would_lose_data",
        `a scheme in ${folder} would hide ${hidden.file} from the contracts there. Move that file in, or name it under concepts in weir.yaml, or use --force.`,
      );
  }
  const says = (document: Document, scheme: Scheme): boolean => {
    try {
      return jsonEqual(readScheme(document, extensions).scheme, scheme);
    } catch (error) {
      if (error instanceof LoadError) return false;
      throw error;
    }
  };
  const plans: SchemeFile[] = [];
  for (const scheme of schemes) {
    const own = found.find((document) => schemeNameOf(document) === scheme.scheme);
    const path = own?.file ?? join(folder, "concepts", `${scheme.scheme}.yaml`);
    if (own && says(own, scheme)) {
      plans.push({ path });
      continue;
    }
    await refuseLinks(own ? dirname(path) : folder, path);
    if (existsSync(path) && !force)
      throw new WeirError(
        "would_lose_data",
        `${path} differs from what is approved. Move it away, or use --force.`,
      );
    plans.push({
      path,
      text: /\.jsonc?$/i.test(path) ? `${JSON.stringify(scheme, null, 2)}\n` : schemeText(scheme),
    });
  }
  return plans;
}

export async function writeSchemes(files: readonly SchemeFile[]): Promise<void> {
  for (const { path, text } of files) {
    if (text === undefined) continue;
    await mkdir(dirname(path), { recursive: true })
      .then(() => writeFile(path, text))
      .catch((error) => {
        throw fileError("write", path, error);
      });
  }
}

import { readdir, readFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { z } from "zod";
import { listFolder } from "../catalog/list-folder.js";
import type { LoadOptions } from "../catalog/load-catalog.js";
import { dialectOf } from "../contract/dialects/index.js";
import { checkShape } from "../document/check-shape.js";
import { parseDocument } from "../document/document.js";
import { LoadError, type Problem } from "../errors/load-error.js";
import type { Scheme } from "../semantic/scheme.js";
import type { Listed, ListName } from "../store/directory.js";
import { fileError } from "../transport/file/file-error.js";
import { type Packed, packContracts } from "./pack.js";

const name = z.string().min(1).max(200);
const entry = z.strictObject({ name, description: z.string().optional(), contact: z.string().optional() });
const list = z.array(
  z.union([entry, name.transform((only): Listed => ({ name: only }))]),
  "must be a list of names, or of { name, description, contact }",
);

export interface Seed {
  readonly lists: readonly (readonly [ListName, readonly Listed[]])[];
  readonly packed: readonly Packed[];
  readonly schemes: readonly Scheme[];
  readonly warnings: readonly Problem[];
}

/** A folder of contracts, with owners.yaml and domains.yaml at its top. Throws a WeirError. */
export async function readSeed(folder: string, options: LoadOptions): Promise<Seed> {
  const unreadable = (path: string) => (error: unknown) => {
    throw fileError("read", path, error);
  };
  const lists: [ListName, Listed[]][] = [];
  const files: string[] = [];
  for (const fileName of (await readdir(folder).catch(unreadable(folder))).sort().reverse()) {
    const kind = /^(owners|domains)\.(ya?ml|json)$/.exec(fileName.toLowerCase())?.[1] as ListName | undefined;
    if (!kind) continue;
    const file = join(folder, fileName);
    const document = parseDocument(await readFile(file).catch(unreadable(file)), file, "invalid_config");
    // A contract may be named "owners" too.
    if (dialectOf({ document, uri: "" })) continue;
    const checked = checkShape(list, document.value ?? [], document);
    if (!checked.ok) throw new LoadError("invalid_config", checked.problems);
    const names = checked.value.map((listed) => listed.name);
    const repeat = names.findIndex((each, index) => names.indexOf(each) < index);
    if (repeat >= 0)
      throw new LoadError("invalid_config", [
        document.problemAt([repeat], `${JSON.stringify(names[repeat])} is listed twice.`),
      ]);
    lists.push([kind, checked.value]);
    files.push(resolve(file));
  }

  const candidates = (await listFolder(folder)).flatMap(({ names, manifest }) => manifest ?? names);
  if (files.length > 0 && candidates.length === files.length)
    return { lists, packed: [], schemes: [], warnings: [] };
  const { packed, schemes, warnings } = await packContracts(folder, options);
  return { lists, packed, schemes, warnings: warnings.filter(({ file }) => !files.includes(resolve(file))) };
}

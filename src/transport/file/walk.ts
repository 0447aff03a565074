import type { BigIntStats } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import { join, resolve } from "node:path";
import type { Selection } from "../storage/selection.js";
import type { Entry } from "../storage/storage.js";
import { fileError } from "./file-error.js";
import { cannotRead } from "./unpack.js";

/** The change time is in it, as a copy can keep a file's size and modification time. */
export const versionOf = ({ size, mtimeNs, ctimeNs, ino }: BigIntStats): string =>
  `${size} ${mtimeNs} ${ctimeNs} ${ino}`;

export const entryOf = (name: string, stats: BigIntStats): Entry => ({
  name,
  size: Number(stats.size),
  modified: Number(stats.mtimeMs),
  version: versionOf(stats),
});

/** Undefined if it is not there. Any other failure counts, so that no file is passed over in silence. */
export async function unlessMissing<T>(name: string, looking: Promise<T>): Promise<T | undefined> {
  try {
    return await looking;
  } catch (error) {
    if (["ENOENT", "ENOTDIR"].includes((error as NodeJS.ErrnoException).code ?? "")) return undefined;
    throw fileError("read", name, error);
  }
}

/** The files of a selection. Links are followed, unless they lead back to a folder on the way. */
export async function walk(selection: Selection, base: string): Promise<Entry[]> {
  const root = resolve(base, selection.folder);
  const found: Entry[] = [];

  async function visit(name: string, above: readonly string[]): Promise<void> {
    const [path, shown] = [join(root, name), selection.folder + name];
    const stats = await unlessMissing(shown, stat(path, { bigint: true }));
    // Node lists such a name with a stand-in for its odd bytes, under which the file is not found.
    if (!stats && name.includes("\ufffd")) throw cannotRead(shown, "its name is not UTF-8. Rename it");
    if (stats?.isFile() && name !== "" && selection.matches(name)) found.push(entryOf(shown, stats));
    const id = `${stats?.dev} ${stats?.ino}`;
    if (!stats?.isDirectory() || above.includes(id) || (name !== "" && !selection.enters(name))) return;
    for (const child of (await unlessMissing(shown || ".", readdir(path, { withFileTypes: true }))) ?? []) {
      const below = name === "" ? child.name : `${name}/${child.name}`;
      if (selection.matches(below) || (!child.isFile() && selection.enters(below)))
        await visit(below, [...above, id]);
    }
  }

  await visit("", []);
  return found;
}

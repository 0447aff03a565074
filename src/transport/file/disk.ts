import { createHash } from "node:crypto";
import { access, constants, type FileHandle, open, stat } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { WeirError } from "../../errors/weir-error.js";
import type { Selection } from "../storage/selection.js";
import type { Entry, Opened, Storage } from "../storage/storage.js";
import { fileError, folderError } from "./file-error.js";
import { isGlob, selectionOnDisk } from "./glob.js";
import { makeFolder, putFile, realPathOf, removeStale } from "./put.js";
import { incarnationOf } from "./source.js";
import { CHUNK_BYTES, sliceOf } from "./text.js";
import { cannotRead } from "./unpack.js";
import { entryOf, unlessMissing, versionOf, walk } from "./walk.js";

/** Files, by their paths from `folder`. */
export class Disk implements Storage {
  readonly noun = "file";
  readonly #folder: string;

  constructor(folder: string) {
    this.#folder = folder;
  }

  addressOf(name: string): string {
    return `file:${name}`;
  }

  async find(target: string): Promise<Entry[]> {
    if (isGlob(target, this.#folder)) return this.list(selectionOnDisk(target, this.#folder));
    const stats = await unlessMissing(target, stat(resolve(this.#folder, target), { bigint: true }));
    if (stats?.isDirectory()) throw folderError(target);
    if (stats && !stats.isFile()) throw cannotRead(target, "it is not a plain file");
    return stats ? [entryOf(target, stats)] : [];
  }

  list(selection: Selection): Promise<Entry[]> {
    return walk(selection, this.#folder);
  }

  async open({ name }: Entry): Promise<Opened> {
    let file: FileHandle | undefined;
    try {
      file = await open(resolve(this.#folder, name), "r");
      return await opened(file, name);
    } catch (error) {
      await file?.close();
      throw fileError("read", name, error);
    }
  }

  async prepare(name: string): Promise<void> {
    const path = await realPathOf(resolve(this.#folder, name));
    try {
      await makeFolder(dirname(path));
      await access(dirname(path), constants.W_OK);
    } catch (error) {
      throw fileError("write", `in ${dirname(name)}`, error);
    }
    if ((await stat(path).catch(() => undefined))?.isFile() === false)
      throw new WeirError("invalid_config", `cannot replace ${name}: it is not a plain file`);
    await removeStale(dirname(path)).catch(() => {});
  }

  put(name: string, content: AsyncIterable<Buffer>): Promise<void> {
    return putFile(resolve(this.#folder, name), content).catch((error: unknown) => {
      throw fileError("write", name, error);
    });
  }

  scratchFor(name: string): string {
    return dirname(resolve(this.#folder, name));
  }

  async close(): Promise<void> {}
}

async function opened(file: FileHandle, name: string): Promise<Opened> {
  const first = await file.stat({ bigint: true });
  const size = Number(first.size);

  async function slice(start: number, end: number): Promise<Buffer> {
    const bytes = await sliceOf(file, name, start, end);
    const now = await file.stat({ bigint: true });
    if (now.size === first.size && now.mtimeNs === first.mtimeNs) return bytes;
    throw new WeirError(
      "would_lose_data",
      `${name} changed while Weir read it. Run again when it is complete`,
    );
  }

  async function* chunks(): AsyncGenerator<Buffer> {
    for (let at = 0; at < size; at += CHUNK_BYTES) yield await slice(at, Math.min(size, at + CHUNK_BYTES));
  }

  return {
    input: { name, chunks: chunks(), again: chunks, seekable: { size, slice } },
    version: versionOf(first),
    incarnation: incarnationOf(await file.stat()),
    async digest() {
      const hash = createHash("sha256");
      for await (const chunk of chunks()) hash.update(chunk);
      return hash.digest("hex");
    },
    close: () => file.close(),
  };
}

import { existsSync, statSync } from "node:fs";
import { type FileHandle, open, stat } from "node:fs/promises";
import { resolve } from "node:path";
import { Disk } from "../../transport/file/disk.js";
import { fileError } from "../../transport/file/file-error.js";
import { isGlob, selectionOnDisk } from "../../transport/file/glob.js";
import { LineSplitter } from "../../transport/file/line-splitter.js";
import { canBeAppendedTo } from "../../transport/file/sides.js";
import { FileSink } from "../../transport/file/sink.js";
import { FileSource } from "../../transport/file/source.js";
import { LINE_FEED } from "../../transport/file/splitter.js";
import { isPart } from "../../transport/storage/names.js";
import { folderOf } from "../../transport/storage/selection.js";
import type { Endpoint, TransportContext } from "../../transport/transport.js";
import type { Journal } from "../ledger.js";
import { LEDGER, LETTER_LIMITS, partsReader } from "./parts.js";
import { appendTo, type Reader, type System, takeFrom } from "./system.js";

const CHUNK_BYTES = 256 * 1024;
const CLOSING_BRACE = 0x7d;

export const fileSystem: System = {
  async reader({ endpoint }, context) {
    const target = partsAt(endpoint.target, context.folder);
    if (target === undefined) return fileReader(endpoint, context);
    return partsReader(new Disk(context.folder), { target, address: endpoint.address }, context);
  },
  journal({ endpoint: { target, address } }, { folder }) {
    if (target === "-") return undefined;
    const parts = partsAt(target, folder);
    if (parts === undefined) return fileJournal(resolve(folder, `${target}.replayed`), `${address}.replayed`);
    const name = (isGlob(parts, folder) ? selectionOnDisk(parts, folder).folder : folderOf(parts)) + LEDGER;
    return fileJournal(resolve(folder, name), `file:${name}`);
  },
};

/** Undefined for one file that a route appends to. */
function partsAt(target: string, folder: string): string | undefined {
  const path = resolve(folder, target);
  if (existsSync(path) && statSync(path).isDirectory()) return target.replace(/\/?$/, "/");
  return isGlob(target, folder) || !canBeAppendedTo(target) || isPart(target) ? target : undefined;
}

/** It stops at the size that the file has now, as a route may be appending to it. */
async function fileReader({ target, address }: Endpoint, { folder }: TransportContext): Promise<Reader> {
  const path = resolve(folder, target);
  const stats = target === "-" ? undefined : await stat(path).catch(() => undefined);
  const size = stats?.isFile() ? stats.size : undefined;
  const context = { folder, limits: LETTER_LIMITS, untilIdle: true, untilByte: size };
  const source = new FileSource({ target, address, options: { follow: false } }, context);
  return {
    open: () => source.open(),
    take: (signal) => takeFrom(source, signal),
    get done() {
      return size ? source.bytesRead / size : null;
    },
    close: () => source.close(),
  };
}

export function fileJournal(path: string, address: string): Journal {
  const sink = new FileSink(path, ".");
  const splitter = new LineSplitter(LINE_FEED);
  const never = new AbortController().signal;
  let read = 0;
  return {
    address,
    async *readNew() {
      let file: FileHandle | undefined;
      try {
        file = await open(path, "r");
        for (;;) {
          const { buffer, bytesRead } = await file.read(
            Buffer.allocUnsafe(CHUNK_BYTES),
            0,
            CHUNK_BYTES,
            read,
          );
          if (bytesRead === 0) break;
          read += bytesRead;
          yield splitter.push(buffer.subarray(0, bytesRead)).map(({ bytes }) => bytes);
        }
        // An editor may have dropped the last line feed. A line that is still being written has no brace yet.
        if (splitter.unfinished.bytes > 0 && (await byteAt(path, read - 1)) === CLOSING_BRACE)
          yield splitter.end().map(({ bytes }) => bytes);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw fileError("read", path, error);
      } finally {
        await file?.close();
      }
    },
    append: (entries) => appendTo(sink, { address }, entries, never),
    close: () => sink.close(),
  };
}

async function byteAt(path: string, position: number): Promise<number | undefined> {
  const file = await open(path, "r");
  try {
    return (await file.read(Buffer.alloc(1), 0, 1, position)).buffer[0];
  } finally {
    await file.close();
  }
}

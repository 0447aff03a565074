import { type FileHandle, open } from "node:fs/promises";
import { resolve } from "node:path";
import { decodeJson, Undecodable } from "../../codec/json.js";
import { fileError } from "../../transport/file/file-error.js";
import { LineSplitter } from "../../transport/file/line-splitter.js";
import { readRecords } from "../../transport/file/records.js";
import { FileSink } from "../../transport/file/sink.js";
import { FileSource } from "../../transport/file/source.js";
import { type FileRecord, LINE_FEED } from "../../transport/file/splitter.js";
import type { SourceMessage } from "../../transport/ports.js";
import type { Endpoint, TransportContext } from "../../transport/transport.js";
import type { Limits } from "../../value/limits.js";
import type { Journal } from "../ledger.js";
import { appendTo, type Reader, type System, takeFrom } from "./system.js";

const CHUNK_BYTES = 256 * 1024;
/** An escaped payload is up to six times its size, and a route keeps one of up to four times its limit. */
const ENVELOPE_FACTOR = 25;
/** Below the longest string that Node can hold. */
const MAX_LINE_BYTES = 500 * 1024 * 1024;
const NOT_PLAIN_LINES = /^-$|\.(csv|tsv|gz)$/i;

export const fileSystem: System = {
  reader: async ({ endpoint }, context) =>
    NOT_PLAIN_LINES.test(endpoint.target) ? sourceReader(endpoint, context) : linesReader(endpoint, context),
  journal: ({ endpoint: { target, address } }, { folder }) =>
    target === "-" ? undefined : fileJournal(resolve(folder, `${target}.replayed`), `${address}.replayed`),
};

function sourceReader({ target, address }: Endpoint, { folder, limits }: TransportContext): Reader {
  const endpoint = { target, address, options: { follow: false } };
  const source = new FileSource(endpoint, { folder, limits, untilIdle: true });
  return {
    open: () => source.open(),
    take: (signal) => takeFrom(source, signal),
    done: null,
    close: () => source.close(),
  };
}

/** It stops at the size that the file had when it was opened, as a route may be appending to it. */
function linesReader({ target }: Endpoint, { folder, limits }: TransportContext): Reader {
  let file: FileHandle | undefined;
  let runs: AsyncGenerator<FileRecord[]> | undefined;
  let [size, read] = [0, 0];

  async function* counted(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      read += chunk.length;
      yield chunk;
    }
  }
  const failure = (error: unknown): never => {
    throw fileError("read", target, error);
  };
  return {
    async open() {
      file = await open(resolve(folder, target), "r").catch(failure);
      const stats = await file.stat();
      size = stats.isFile() ? stats.size : Number.POSITIVE_INFINITY;
      const maxRecordBytes = Math.min(
        MAX_LINE_BYTES,
        Math.max(CHUNK_BYTES, limits.maxBytes * ENVELOPE_FACTOR),
      );
      const reading = { name: target, lines: true, opensArrays: true, maxRecordBytes };
      runs = withoutUnfinished(readRecords(counted(chunksOf(file, null, size)), reading), limits);
    },
    async take(signal) {
      while (runs && !signal.aborted) {
        const { done, value } = await runs.next().catch(failure);
        if (done) break;
        if (value.length > 0) return value.map(messageOf);
      }
      return [];
    },
    get done() {
      return Number.isFinite(size) ? read / (size || 1) : null;
    },
    close: async () => file?.close(),
  };
}

/** The last run is what follows the last line feed, which may be a dead letter that is still being written. */
async function* withoutUnfinished(runs: AsyncIterable<FileRecord[]>, limits: Limits) {
  let last: FileRecord[] = [];
  for await (const run of runs) {
    yield last;
    last = run;
  }
  const anySize = { ...limits, maxBytes: Number.POSITIVE_INFINITY };
  yield last.filter(({ bytes }) => !(decodeJson(bytes, anySize) instanceof Undecodable));
}

/** From `start`, or from where the file stands if that is null, as for a pipe. */
async function* chunksOf(file: FileHandle, start: number | null, length: number): AsyncGenerator<Buffer> {
  for (let read = 0; read < length; ) {
    const buffer = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, length - read));
    const { bytesRead } = await file.read(buffer, 0, buffer.length, start === null ? null : start + read);
    if (bytesRead === 0) return;
    read += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}

function messageOf({ bytes, line }: FileRecord): SourceMessage {
  return { value: bytes, key: null, headers: [], timestamp: null, position: { line } };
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
        for await (const chunk of chunksOf(file, read, Number.POSITIVE_INFINITY)) {
          read += chunk.length;
          yield splitter.push(chunk).map(({ bytes }) => bytes);
        }
        // An editor may have dropped the last line feed. A line that is still being written has no brace yet.
        if (splitter.unfinished.bytes > 0 && (await endsInBrace(file, read)))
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

async function endsInBrace(file: FileHandle, size: number): Promise<boolean> {
  return (await file.read(Buffer.alloc(1), 0, 1, size - 1)).buffer.toString() === "}";
}

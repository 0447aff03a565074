import { randomUUID } from "node:crypto";
import type { Stats } from "node:fs";
import { type FileHandle, open } from "node:fs/promises";
import { resolve } from "node:path";
import { WeirError } from "../../errors/weir-error.js";
import { sleep } from "../backoff.js";
import type { Batch, Origin, Source } from "../ports.js";
import type { Endpoint, TransportContext } from "../transport.js";
import { Batches, type Run } from "./batches.js";
import { fileError, folderError } from "./file-error.js";
import { type ReadingContext, runsIn } from "./input-runs.js";
import type { FileSourceOptions } from "./options.js";
import { FOLLOW_MS, Successors } from "./successors.js";
import { CHUNK_BYTES, chunksFromStart, type Input, sliceOf } from "./text.js";

/** How much of what was read last must still be there, for a followed file to count as only added to. */
const TAIL_BYTES = 1024;

type FileEndpoint = Pick<Endpoint<FileSourceOptions>, "target" | "address" | "options">;
export type FileContext = ReadingContext &
  Pick<TransportContext, "folder" | "untilIdle"> & {
    /** The file is taken to end here, whatever is added to it meanwhile. */
    readonly untilByte?: number | undefined;
  };

/** Reads one file, or standard input, from its start. It keeps no position between runs. */
export class FileSource implements Source {
  readonly forgets = true;
  readonly #endpoint: FileEndpoint;
  readonly #context: FileContext;
  readonly #path: string;
  readonly #closing = new AbortController();
  readonly #batches = new Batches(this.#runs(), this.#closing.signal);
  /** How much of the file has been read, as it is on disk. */
  bytesRead = 0;
  #file: FileHandle | undefined;
  /** Undefined for a pipe. */
  #stats: Stats | undefined;
  /** Set while the file is followed. */
  #successors: Successors | undefined;

  constructor(endpoint: FileEndpoint, context: FileContext) {
    this.#endpoint = endpoint;
    this.#context = context;
    this.#path = resolve(context.folder, endpoint.target);
  }

  async open(): Promise<void> {
    const { target } = this.#endpoint;
    try {
      if (target !== "-") this.#file ??= await open(this.#path, "r");
      // A close does not wait for this, as a pipe may never open.
      if (this.#closing.signal.aborted) return await this.#file?.close();
      const stats = await this.#file?.stat();
      if (stats?.isDirectory()) throw folderError(target);
      this.#stats = stats?.isFile() ? stats : undefined;
      const follows =
        this.#endpoint.options.follow && !this.#context.untilIdle && !this.#closing.signal.aborted;
      if (follows && this.#stats) this.#successors ??= new Successors(this.#path, this.#stats);
    } catch (error) {
      throw fileError("read", target, error);
    }
  }

  next(signal: AbortSignal): Promise<Batch | undefined> {
    return this.#batches.next(signal);
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await Promise.all([this.#file?.close(), this.#successors?.close()]);
  }

  async *#runs(): AsyncGenerator<Run> {
    try {
      do {
        if (await this.#isWorthReading())
          yield* runsIn(this.#input(), this.#origin(), this.#endpoint.options, this.#context);
      } while (await this.#openSuccessor());
    } catch (error) {
      const failure = fileError("read", this.#endpoint.target, error);
      // The newest still has the name, and is read when the route starts over.
      const passed = (this.#successors?.count ?? 0) - 1;
      if (passed <= 0 || !(failure instanceof WeirError)) throw failure;
      const lost = `Files that were rotated away since then are not read: ${passed}`;
      throw new WeirError("would_lose_data", `${failure.message.replace(/\.$/, "")}. ${lost}`);
    }
  }

  /** A followed file may be rotated away while it is still empty, which is no fault of its content. */
  async #isWorthReading(): Promise<boolean> {
    const [file, successors, { signal }] = [this.#file, this.#successors, this.#closing];
    if (!file || !successors) return true;
    for (; !signal.aborted; await sleep(FOLLOW_MS, signal)) {
      const isOver = await successors.haveBegun();
      if ((await file.stat()).size > 0) return true;
      if (isOver) break;
    }
    return false;
  }

  /** A followed file ends when another has taken its name, as when a log is rotated. */
  async #openSuccessor(): Promise<boolean> {
    const [ended, next] = [this.#file, this.#successors?.take()];
    if (next === undefined) return false;
    this.#file = next;
    await ended?.close();
    await this.open();
    return true;
  }

  #origin(): Origin {
    const { address } = this.#endpoint;
    if (this.#stats)
      return { address, incarnation: incarnationOf(this.#stats, this.#endpoint.options.follow) };
    return { address, transient: true, incarnation: randomUUID() };
  }

  #input(): Input {
    const { target: name } = this.#endpoint;
    const [file, size] = [this.#file, this.#stats?.size];
    const chunks = file ? this.#chunksOf(file) : process.stdin;
    if (!file || size === undefined) return { name, chunks };
    const slice = (start: number, end: number): Promise<Buffer> => {
      // Its footer is read first, and shows no progress.
      if (end < size) this.bytesRead = end;
      return sliceOf(file, name, start, end);
    };
    const isLive = this.#successors !== undefined;
    return {
      name,
      chunks,
      again: () => chunksFromStart(file),
      isLive,
      ...(!isLive && { seekable: { size, slice } }),
    };
  }

  async *#chunksOf(file: FileHandle): AsyncGenerator<Buffer> {
    const { signal } = this.#closing;
    const successors = this.#successors;
    let tail: Buffer = Buffer.alloc(0);
    // One more read follows the news of a successor, for what was written just before it came.
    for (let read = 0, isLast = !successors; !signal.aborted; ) {
      const most = Math.min(CHUNK_BYTES, (this.#context.untilByte ?? Number.POSITIVE_INFINITY) - read);
      const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(most), 0, most, null);
      // Its size would not show that it was emptied and has grown again.
      if (successors && !(await holds(file, tail, read - tail.length))) {
        const message = `${this.#endpoint.target} was cut short while Weir followed it`;
        throw new WeirError("would_lose_data", message);
      }
      read += bytesRead;
      this.bytesRead = read;
      if (bytesRead > 0) {
        const chunk = buffer.subarray(0, bytesRead);
        tail = Buffer.concat([tail, chunk.subarray(-TAIL_BYTES)]).subarray(-TAIL_BYTES);
        yield chunk;
      } else if (isLast) return;
      else if (await successors?.haveBegun()) isLast = true;
      else await sleep(FOLLOW_MS, signal);
    }
  }
}

/** A file that is overwritten keeps its inode, and may have another record of the same bytes on the same line. */
export const incarnationOf = ({ ino, birthtimeMs, mtimeMs, size }: Stats, grows = false): string =>
  [ino, birthtimeMs, ...(grows ? [] : [mtimeMs, size])].join(" ");

async function holds(file: FileHandle, bytes: Buffer, at: number): Promise<boolean> {
  const { buffer, bytesRead } = await file.read(Buffer.alloc(bytes.length), 0, bytes.length, at);
  return buffer.subarray(0, bytesRead).equals(bytes);
}

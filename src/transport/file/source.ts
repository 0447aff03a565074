import { randomUUID } from "node:crypto";
import { type FileHandle, open } from "node:fs/promises";
import { resolve } from "node:path";
import { CONTAINER_MAGIC } from "../../codec/avro/container.js";
import { WeirError } from "../../errors/weir-error.js";
import { sleep } from "../backoff.js";
import type { Batch, Origin, Source, SourceMessage } from "../ports.js";
import type { Endpoint, TransportContext } from "../transport.js";
import { Wakeup } from "../wakeup.js";
import { type AvroReading, avroRecords } from "./avro-records.js";
import { fileError } from "./file-error.js";
import type { FileSourceOptions } from "./index.js";
import { isReplaced } from "./is-replaced.js";
import { ReadAhead } from "./read-ahead.js";
import { readRecords } from "./records.js";
import type { FileRecord } from "./splitter.js";

const CHUNK_BYTES = 256 * 1024;
const BATCH_MESSAGES = 2000;
const FOLLOW_MS = 100;
/** A record past the size limit still gets its dead letter, up to this many times the limit. */
const OVERSIZE_FACTOR = 4;
const JSON_LINES = /\.(jsonl|ndjson)$/i;
const NO_HEADERS = Object.freeze([]);

type FileEndpoint = Pick<Endpoint<FileSourceOptions>, "target" | "address" | "options">;
type FileContext = Pick<TransportContext, "folder" | "limits" | "untilIdle" | "describesArrays"> &
  Pick<AvroReading, "contract">;

/** Reads a JSON, JSON Lines or Avro container file from its start. It keeps no position between runs. */
export class FileSource implements Source {
  readonly forgets = true;
  readonly #endpoint: FileEndpoint;
  readonly #context: FileContext;
  readonly #path: string;
  readonly #closing = new AbortController();
  readonly #changed = new Wakeup();
  #origin: Origin;
  #file: FileHandle | undefined;
  #records: AsyncGenerator<FileRecord[]> | undefined;
  #waiting: SourceMessage[] = [];
  #reading = false;
  #out = false;
  #ended = false;
  #failure: WeirError | undefined;

  constructor(endpoint: FileEndpoint, context: FileContext) {
    this.#endpoint = endpoint;
    this.#context = context;
    this.#path = resolve(context.folder, endpoint.target);
    this.#origin = { address: endpoint.address, transient: true, incarnation: randomUUID() };
  }

  async open(): Promise<void> {
    const { target, address } = this.#endpoint;
    try {
      if (target !== "-") this.#file ??= await open(this.#path, "r");
      const stats = await this.#file?.stat();
      if (stats?.isDirectory()) throw Object.assign(new Error(target), { code: "EISDIR" });
      if (stats?.isFile()) this.#origin = { address, incarnation: `${stats.ino} ${stats.birthtimeMs}` };
    } catch (error) {
      throw fileError("read", target, error);
    }
    this.#records = this.#recordsIn(new ReadAhead(this.#file ? this.#chunksOf(this.#file) : process.stdin));
  }

  async next(signal: AbortSignal): Promise<Batch | undefined> {
    while (!signal.aborted) {
      if (!this.#out) {
        if (this.#waiting.length > 0) return this.#batch();
        if (this.#failure) throw this.#failure;
        if (this.#ended) break;
        if (!this.#reading) void this.#read();
      }
      await this.#changed.wait(signal);
    }
    return undefined;
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.#file?.close();
  }

  async #read(): Promise<void> {
    this.#reading = true;
    try {
      const { done, value } = (await this.#records?.next()) ?? { done: true };
      if (!done) this.#waiting = value.map(messageOf);
      else if (this.#follows && this.#file && (await isReplaced(this.#file, this.#path)))
        await this.#openSuccessor();
      else this.#ended = true;
    } catch (error) {
      this.#failure = fileError("read", this.#endpoint.target, error);
    }
    this.#reading = false;
    this.#changed.notify();
  }

  get #follows(): boolean {
    return this.#endpoint.options.follow && !this.#context.untilIdle && !this.#origin.transient;
  }

  /** A followed file ends when another has taken its name, as when a log is rotated. */
  async #openSuccessor(): Promise<void> {
    await this.#file?.close();
    this.#file = undefined;
    await this.open();
  }

  async *#recordsIn(input: ReadAhead): AsyncGenerator<FileRecord[]> {
    const { target, options } = this.#endpoint;
    const { limits, contract } = this.#context;
    const file = { name: target, maxRecordBytes: limits.maxBytes * OVERSIZE_FACTOR };
    if (await input.startsWith(CONTAINER_MAGIC)) {
      yield* avroRecords(input, { ...file, maxDepth: limits.maxDepth, contract });
    } else {
      const lines = options.follow || JSON_LINES.test(target);
      const opensArrays =
        options.arrays === undefined ? !this.#context.describesArrays : options.arrays === "items";
      yield* readRecords(input.rest(), { ...file, lines, opensArrays });
    }
  }

  async *#chunksOf(file: FileHandle): AsyncGenerator<Buffer> {
    const { signal } = this.#closing;
    // One more read follows the news of a successor, for what was written just before it came.
    for (let read = 0, isLast = !this.#follows; !signal.aborted; ) {
      const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(CHUNK_BYTES), 0, CHUNK_BYTES, null);
      read += bytesRead;
      if (bytesRead > 0) yield buffer.subarray(0, bytesRead);
      else if (isLast) return;
      else if (await isReplaced(file, this.#path)) isLast = true;
      else if (await hasShrunk(file, read)) {
        throw new WeirError(
          "would_lose_data",
          `${this.#endpoint.target} was cut short while Weir followed it`,
        );
      } else await sleep(FOLLOW_MS, signal);
    }
  }

  #batch(): Batch {
    const messages = this.#waiting.slice(0, BATCH_MESSAGES);
    this.#out = true;
    const settle = (count: number): void => {
      this.#waiting = this.#waiting.slice(count);
      this.#out = false;
      this.#changed.notify();
    };
    const commit = async ({ length }: readonly unknown[]): Promise<boolean> => {
      settle(length);
      return true;
    };
    const begin = () => ({ commit, abort: async () => settle(0) });
    return { origin: this.#origin, messages, revoked: this.#closing.signal, begin };
  }
}

async function hasShrunk(file: FileHandle, read: number): Promise<boolean> {
  const stats = await file.stat();
  return stats.isFile() && stats.size < read;
}

function messageOf({ bytes, line, column, fault }: FileRecord): SourceMessage {
  const unreadable = fault === undefined ? undefined : ({ code: "malformed", cause: fault } as const);
  return {
    value: bytes,
    key: null,
    headers: NO_HEADERS,
    timestamp: null,
    position: column === undefined ? { line } : { line, column },
    unreadable,
  };
}

import { randomUUID } from "node:crypto";
import { type FileHandle, open } from "node:fs/promises";
import { resolve } from "node:path";
import type { OptionName } from "../../codec/csv/options.js";
import type { RowRecord } from "../../codec/csv/table.js";
import { WeirError } from "../../errors/weir-error.js";
import { sleep } from "../backoff.js";
import type { Batch, Origin, Source, SourceMessage } from "../ports.js";
import type { Endpoint, TransportContext, TransportEvents } from "../transport.js";
import { Wakeup } from "../wakeup.js";
import { type AvroReading, avroRecords } from "./avro-records.js";
import { openContent } from "./content.js";
import { fileError } from "./file-error.js";
import type { FileSourceOptions } from "./index.js";
import { isReplaced } from "./is-replaced.js";
import { readRecords } from "./records.js";
import type { FileRecord } from "./splitter.js";
import { CHUNK_BYTES, chunksFromStart, type Input } from "./text.js";

const BATCH_MESSAGES = 2000;
const FOLLOW_MS = 100;
/** A record past the size limit still gets its dead letter, up to this many times the limit. */
const OVERSIZE_FACTOR = 4;
const JSON_LINES = /\.(jsonl|ndjson)(\.gz)?$/i;
const NO_HEADERS = Object.freeze([]);

type FileEndpoint = Pick<Endpoint<FileSourceOptions>, "target" | "address" | "options">;
type FileContext = Pick<
  TransportContext,
  "folder" | "limits" | "untilIdle" | "describesArrays" | "contracts"
> &
  Pick<AvroReading, "contract"> & {
    readonly events?: Pick<TransportEvents, "info">;
    /** As in weir.yaml by default. */
    readonly optionName?: OptionName;
    /** The file is taken to end here, whatever is added to it meanwhile. */
    readonly untilByte?: number | undefined;
  };
type AnyRecord = FileRecord & Pick<RowRecord, "row" | "amend">;

/** Reads a CSV, JSON, JSON Lines or Avro container file from its start. It keeps no position between runs. */
export class FileSource implements Source {
  readonly forgets = true;
  readonly #endpoint: FileEndpoint;
  readonly #context: FileContext;
  readonly #path: string;
  readonly #closing = new AbortController();
  readonly #changed = new Wakeup();
  /** How much of the file has been read, as it is on disk. */
  bytesRead = 0;
  #origin: Origin;
  #file: FileHandle | undefined;
  #records: AsyncGenerator<AnyRecord[]> | undefined;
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
    const file = this.#file;
    this.#records = this.#recordsIn({
      name: target,
      chunks: file ? this.#chunksOf(file) : process.stdin,
      again: file && !this.#origin.transient ? () => chunksFromStart(file) : undefined,
      isLive: this.#follows,
    });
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

  async *#recordsIn(input: Input): AsyncGenerator<AnyRecord[]> {
    const { target: name, options } = this.#endpoint;
    const { limits, contract, contracts = [], events, optionName = (key) => key } = this.#context;
    const note = (text: string): void => events?.info(`${name}: ${text}`);
    const content = await openContent(input, options, note);
    const file = { name, maxRecordBytes: limits.maxBytes * OVERSIZE_FACTOR };
    if (content.format === "avro") {
      yield* avroRecords(content.input, { ...file, maxDepth: limits.maxDepth, contract });
    } else if (content.format === "json") {
      const lines = options.follow || JSON_LINES.test(name);
      const opensArrays =
        options.arrays === undefined ? !this.#context.describesArrays : options.arrays === "items";
      yield* readRecords(content.chunks, { ...file, lines, opensArrays });
    } else {
      const { Table } = await import("../../codec/csv/table.js");
      const reading = { name, contracts, options, optionName, note, maxRowBytes: limits.maxBytes };
      const table = await Table.open(content.text, reading);
      this.#origin = { ...this.#origin, columns: table.header.columns.map(({ keys }) => keys) };
      yield* table.records();
    }
  }

  async *#chunksOf(file: FileHandle): AsyncGenerator<Buffer> {
    const { signal } = this.#closing;
    // One more read follows the news of a successor, for what was written just before it came.
    for (let read = 0, isLast = !this.#follows; !signal.aborted; ) {
      const most = Math.min(CHUNK_BYTES, (this.#context.untilByte ?? Number.POSITIVE_INFINITY) - read);
      const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(most), 0, most, null);
      read += bytesRead;
      this.bytesRead = read;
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

function messageOf({ bytes, line, column, fault, row, amend }: AnyRecord): SourceMessage {
  const format = row ? "CSV" : "JSON";
  return {
    value: bytes,
    key: null,
    headers: NO_HEADERS,
    timestamp: null,
    position: column === undefined ? { line } : { line, column },
    unreadable: fault === undefined ? undefined : { code: "malformed", cause: fault, format },
    properties: row && { csv: row },
    amend,
  };
}

import { existsSync } from "node:fs";
import { type FileHandle, open } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { WeirError } from "../../errors/weir-error.js";
import type { Delivery, Sink } from "../ports.js";
import { fileError } from "./file-error.js";
import { isReplaced } from "./is-replaced.js";
import { lineOf } from "./line.js";
import { makeFolder, syncFolder } from "./put.js";
import type { TableFile, TableSettings } from "./table-file.js";

const LINE_FEED = Buffer.from("\n");
const NAMED_AS_TABLE = /\.[ct]sv$/i;

interface SinkSettings extends Omit<TableSettings, "mayGrow"> {
  /** Its source forgets nothing and nothing is added later: it is synced once, and an empty table gets its header. */
  readonly isOneRun?: boolean;
}

/** Appends each message's value as a line, or in a CSV or TSV file as a row. Keys, headers and timestamps have no place in it. */
export class FileSink implements Sink {
  readonly #target: string;
  readonly #path: string;
  readonly #settings: SinkSettings;
  #file: FileHandle | undefined;
  #table: TableFile | undefined;
  #durable = false;
  #isClosed = false;
  /** A crash or a full disk left half a line, which the next must not be joined to. */
  #midLine = false;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(target: string, folder: string, settings: SinkSettings = {}) {
    this.#settings = settings;
    this.#target = target;
    this.#path = resolve(folder, target);
  }

  async open(): Promise<void> {
    if (this.#target === "-") return;
    try {
      if (!existsSync(dirname(this.#path))) await makeFolder(dirname(this.#path));
      this.#file ??= await open(this.#path, "a");
      // A close does not wait for this, as a pipe may never open.
      if (this.#isClosed) return await this.#letGo();
      const stats = await this.#file.stat();
      this.#durable = stats.isFile();
      // Syncing a new file keeps its bytes, but not its name.
      if (this.#durable && stats.size === 0) await syncFolder(dirname(this.#path));
      this.#midLine = this.#durable && stats.size > 0 && !(await endsInLineFeed(this.#path, stats.size));
      if (NAMED_AS_TABLE.test(this.#target)) {
        const { TableFile } = await import("./table-file.js");
        const hasContent = this.#durable && stats.size > 0;
        const mayGrow = this.#durable && !hasContent && this.#settings.isOneRun === true;
        this.#table = await TableFile.open(this.#path, this.#target, hasContent, {
          ...this.#settings,
          mayGrow,
        });
      }
    } catch (error) {
      await this.#letGo();
      throw fileError("write", this.#target, error);
    }
  }

  write(delivery: Delivery): Promise<void> {
    const written = this.#queue.then(() => this.#append(delivery));
    this.#queue = written.catch(() => {});
    return written;
  }

  async close(): Promise<void> {
    await this.#queue;
    this.#isClosed = true;
    try {
      if (this.#file && this.#settings.isOneRun) await this.#finish(this.#file);
    } catch (error) {
      throw fileError("write", this.#target, error);
    } finally {
      await this.#file?.close();
    }
  }

  async #finish(file: FileHandle): Promise<void> {
    const header = this.#table?.headerFor([]);
    if (header) await append(file, Buffer.concat([header, LINE_FEED]));
    if (this.#durable) await file.datasync();
    await this.#table?.finish(this.#path);
  }

  async #append({ origin, messages, confirm, refuse }: Delivery): Promise<void> {
    await this.#followName();
    const parts: Buffer[] = this.#midLine ? [LINE_FEED] : [];
    const header = this.#table?.headerFor(messages, origin);
    if (header) parts.push(header, LINE_FEED);
    const taken: number[] = [];
    for (const [index, { value }] of messages.entries()) {
      const line = this.#table ? this.#table.rowOf(value) : lineOf(value);
      if (typeof line === "string") refuse(index, line);
      else {
        parts.push(line, LINE_FEED);
        taken.push(index);
      }
    }
    try {
      this.#midLine = true;
      await (this.#file ? append(this.#file, Buffer.concat(parts)) : print(Buffer.concat(parts)));
      this.#midLine = false;
      if (this.#durable && !this.#settings.isOneRun) await this.#file?.datasync();
    } catch (error) {
      // Opening it again shows whether the header was written.
      if (this.#table) await this.#letGo();
      throw fileError("write", this.#target, error);
    }
    if (this.#durable && (await this.#file?.stat())?.nlink === 0) {
      throw new WeirError("unavailable", `${this.#target} was deleted while Weir wrote to it`);
    }
    for (const index of taken) confirm(index);
  }

  /** What is written to a file that was deleted is confirmed by the system, and gone. */
  async #followName(): Promise<void> {
    const file = this.#file;
    if (file && this.#durable && (await this.#isOutOfDate(file))) await this.#letGo();
    if (this.#file === undefined) await this.open();
  }

  async #isOutOfDate(file: FileHandle): Promise<boolean> {
    if (!existsSync(this.#path) || (await isReplaced(file, this.#path))) return true;
    // A replay beside the route may have given an empty table its header.
    return this.#table?.width === 0 && (await file.stat()).size > 0;
  }

  async #letGo(): Promise<void> {
    const file = this.#file;
    this.#file = undefined;
    await file?.close().catch(() => {});
  }
}

/** In one system call where it can be, which keeps the lines whole when several write to one file. */
async function append(file: FileHandle, bytes: Buffer): Promise<void> {
  for (let written = 0; written < bytes.length; ) written += (await file.write(bytes, written)).bytesWritten;
}

async function endsInLineFeed(path: string, size: number): Promise<boolean> {
  const file = await open(path, "r");
  try {
    return (await file.read(Buffer.alloc(1), 0, 1, size - 1)).buffer.equals(LINE_FEED);
  } finally {
    await file.close();
  }
}

function print(bytes: Buffer): Promise<void> {
  return new Promise((done, fail) => process.stdout.write(bytes, (error) => (error ? fail(error) : done())));
}

import { randomUUID } from "node:crypto";
import { type FileHandle, open, unlink } from "node:fs/promises";
import { join } from "node:path";
import { fileError } from "../file/file-error.js";
import { sliceOf } from "../file/text.js";
import { blockOf } from "./blocks.js";

const LENGTH_BYTES = 4;

/** Blocks in a file that has no name, so that the system deletes it however the process ends. */
export class Spool {
  readonly #file: FileHandle;
  readonly #name: string;
  #size = 0;
  #queue: Promise<unknown> = Promise.resolve();

  static async in(folder: string): Promise<Spool> {
    const path = join(folder, `.weir-${randomUUID()}.tmp`);
    const name = `a temporary file in ${folder}`;
    try {
      const file = await open(path, "wx+", 0o600);
      await unlink(path);
      return new Spool(file, name);
    } catch (error) {
      throw fileError("write", name, error);
    }
  }

  private constructor(file: FileHandle, name: string) {
    this.#file = file;
    this.#name = name;
  }

  get isEmpty(): boolean {
    return this.#size === 0;
  }

  /** What a failed call wrote is written over by the next. */
  add(block: Buffer): Promise<void> {
    const added = this.#queue.then(async () => {
      const bytes = blockOf([block]);
      for (let at = 0; at < bytes.length; )
        at += (await this.#file.write(bytes, at, bytes.length - at, this.#size + at)).bytesWritten;
      this.#size += bytes.length;
    });
    this.#queue = added.catch(() => {});
    return added.catch((error: unknown) => Promise.reject(fileError("write", this.#name, error)));
  }

  async *blocks(): AsyncGenerator<Buffer> {
    for (let at = 0; at < this.#size; ) {
      const start = at + LENGTH_BYTES;
      at = start + (await sliceOf(this.#file, this.#name, at, start)).readUInt32LE();
      yield await sliceOf(this.#file, this.#name, start, at);
    }
  }

  close(): Promise<void> {
    return this.#file.close();
  }
}

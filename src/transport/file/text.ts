import type { FileHandle } from "node:fs/promises";
import type { Text } from "../../codec/csv/rows.js";
import type { Seekable } from "../../codec/parquet/reader.js";
import { fileError } from "./file-error.js";
import { cannotRead, unpack } from "./unpack.js";
import { asUtf8 } from "./utf8.js";

export const CHUNK_BYTES = 256 * 1024;
/** How far a pipe is looked into, since all that is seen has to be held. */
const MAX_HELD_BYTES = 32 * 1024 * 1024;

export interface Input {
  readonly name: string;
  readonly chunks: AsyncIterable<Buffer>;
  /** The same bytes from their start, where they can be read twice. */
  readonly again?: (() => AsyncIterable<Buffer>) | undefined;
  readonly seekable?: Seekable | undefined;
  /** It is a file that is followed. */
  readonly isLive?: boolean;
}

/** What a file holds now, whatever else is reading it. */
export async function* chunksFromStart(file: FileHandle): AsyncGenerator<Buffer> {
  for (let position = 0; ; ) {
    const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(CHUNK_BYTES), 0, CHUNK_BYTES, position);
    if (bytesRead === 0) return;
    position += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}

export async function sliceOf(file: FileHandle, name: string, start: number, end: number): Promise<Buffer> {
  const bytes = Buffer.allocUnsafe(end - start);
  try {
    for (let filled = 0; filled < bytes.length; ) {
      const { bytesRead } = await file.read(bytes, filled, bytes.length - filled, start + filled);
      if (bytesRead === 0) throw cannotRead(name, "it was cut short while Weir read it");
      filled += bytesRead;
    }
  } catch (error) {
    throw fileError("read", name, error);
  }
  return bytes;
}

/** The text of an input, with a view of what is still to come. */
export class InputText implements Text {
  readonly encoding: string | undefined;
  readonly isLive: boolean;
  readonly #input: Input;
  readonly #label: string | undefined;
  readonly #chunks: AsyncIterator<Buffer>;
  readonly #held: Buffer[] = [];
  #given = 0;

  /** `chunks` is the input, unpacked and as UTF-8. */
  constructor(
    input: Input,
    chunks: AsyncIterable<Buffer>,
    encoding: string | undefined,
    label: string | undefined,
  ) {
    this.encoding = encoding;
    this.isLive = input.isLive ?? false;
    this.#input = input;
    this.#label = label;
    this.#chunks = chunks[Symbol.asyncIterator]();
  }

  async next(): Promise<Buffer | undefined> {
    const chunk: Buffer | undefined = this.#held.shift() ?? (await this.#chunks.next()).value;
    this.#given += chunk?.length ?? 0;
    return chunk;
  }

  async *ahead(): AsyncGenerator<Buffer, boolean> {
    const { again, name } = this.#input;
    if (again) {
      let skip = this.#given;
      for await (const chunk of (await asUtf8(await unpack(again(), name), this.#label)).chunks) {
        if (skip < chunk.length) yield chunk.subarray(Math.max(0, skip));
        skip -= chunk.length;
      }
      return !this.isLive;
    }
    yield* this.#held;
    for (let size = 0; size < MAX_HELD_BYTES; ) {
      const { done, value } = await this.#chunks.next();
      if (done) return true;
      this.#held.push(value);
      size += value.length;
      yield value;
    }
    return false;
  }
}

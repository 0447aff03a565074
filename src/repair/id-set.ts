import { createHash, randomBytes } from "node:crypto";
import { closeSync, ftruncateSync, openSync, readSync, unlinkSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileError } from "../transport/file/file-error.js";

const SLOT_BYTES = 16;
const BUCKET_BYTES = 64 * SLOT_BYTES;
const IN_MEMORY_BYTES = 4 * 1024 * 1024;

interface Buckets {
  readonly count: number;
  /** Valid until the next read. */
  read(index: number): Buffer;
  write(index: number, bytes: Buffer): void;
  close(): void;
}

function inMemory(count: number): Buckets {
  const all = Buffer.alloc(count * BUCKET_BYTES);
  return {
    count,
    read: (index) => all.subarray(index * BUCKET_BYTES, (index + 1) * BUCKET_BYTES),
    write: (index, bytes) => void bytes.copy(all, index * BUCKET_BYTES),
    close() {},
  };
}

/** The file has no name, so not even a SIGKILL leaves it behind. Undefined where no file can be made. */
function onDisk(count: number): Buckets | undefined {
  const path = join(tmpdir(), `weir-ids-${randomBytes(8).toString("hex")}`);
  let file: number;
  try {
    file = openSync(path, "wx+", 0o600);
  } catch {
    return undefined;
  }
  unlinkSync(path);
  ftruncateSync(file, count * BUCKET_BYTES);
  const bucket = Buffer.alloc(BUCKET_BYTES);
  return {
    count,
    read(index) {
      readSync(file, bucket, 0, BUCKET_BYTES, index * BUCKET_BYTES);
      return bucket;
    },
    write(index, bytes) {
      try {
        writeSync(file, bytes, 0, BUCKET_BYTES, index * BUCKET_BYTES);
      } catch (error) {
        throw fileError("write", `a temporary file in ${tmpdir()}`, error);
      }
    },
    close: () => closeSync(file),
  };
}

/**
 * A set of ids whose memory does not grow with them: a hash table of 128-bit digests, which moves to a
 * temporary file when it passes a few megabytes.
 */
export class IdSet {
  /** Ids come from a queue, and must not be able to crowd one bucket. */
  readonly #salt = randomBytes(8).toString("hex");
  readonly #inMemoryBytes: number;
  #buckets = inMemory(1);
  #isEmpty = true;

  constructor(inMemoryBytes = IN_MEMORY_BYTES) {
    this.#inMemoryBytes = inMemoryBytes;
  }

  has(id: string): boolean {
    if (this.#isEmpty) return false;
    const digest = this.#digestOf(id);
    return slotFor(digest, this.#buckets.read(indexOf(digest, this.#buckets))) === "present";
  }

  /** False if it was there already. */
  add(id: string): boolean {
    const digest = this.#digestOf(id);
    for (; ; this.#grow()) {
      const index = indexOf(digest, this.#buckets);
      const bucket = this.#buckets.read(index);
      const slot = slotFor(digest, bucket);
      if (slot === "present") return false;
      if (slot === "full") continue;
      digest.copy(bucket, slot, 0, SLOT_BYTES);
      this.#buckets.write(index, bucket);
      this.#isEmpty = false;
      return true;
    }
  }

  close(): void {
    this.#buckets.close();
    this.#buckets = inMemory(1);
  }

  #digestOf(id: string): Buffer {
    const digest = createHash("sha256").update(`${this.#salt}${id}`).digest();
    // A slot that starts with a zero is free.
    digest[0] ||= 1;
    return digest;
  }

  /** Each bucket splits in two, by one more bit of its digests. */
  #grow(): void {
    const old = this.#buckets;
    const count = old.count * 2;
    const grown = (count * BUCKET_BYTES > this.#inMemoryBytes && onDisk(count)) || inMemory(count);
    const half = Buffer.alloc(BUCKET_BYTES);
    for (let index = 0; index < old.count; index++) {
      const bucket = old.read(index);
      for (const target of [index, index + old.count]) {
        let filled = 0;
        for (let at = 0; at < BUCKET_BYTES && bucket[at] !== 0; at += SLOT_BYTES) {
          if (indexOf(bucket, grown, at) === target) filled += bucket.copy(half, filled, at, at + SLOT_BYTES);
        }
        grown.write(target, half.fill(0, filled));
      }
    }
    old.close();
    this.#buckets = grown;
  }
}

const indexOf = (bytes: Buffer, { count }: Buckets, at = 0): number => bytes.readUInt32LE(at + 4) % count;

function slotFor(digest: Buffer, bucket: Buffer): number | "present" | "full" {
  for (let at = 0; at < BUCKET_BYTES; at += SLOT_BYTES) {
    if (bucket[at] === 0) return at;
    if (bucket[at] === digest[0] && digest.compare(bucket, at, at + SLOT_BYTES, 0, SLOT_BYTES) === 0)
      return "present";
  }
  return "full";
}

import { setMaxListeners } from "node:events";
import { tmpdir } from "node:os";
import { HeadObjectCommand } from "@aws-sdk/client-s3";
import { CHUNK_BYTES } from "../file/text.js";
import { type Outages, persist } from "../storage/persist.js";
import { folderOf, isPattern, type Selection, selectionOf } from "../storage/selection.js";
import type { Entry, Opened, Storage } from "../storage/storage.js";
import { clientFor, type Link } from "./client.js";
import { Download } from "./download.js";
import { listObjects } from "./list.js";
import type { ConnectionOptions } from "./options.js";
import { s3Error, statusOf } from "./s3-error.js";
import { cancelStale, upload } from "./upload.js";

/** An object is fetched in ranges, each at once, so that a slow sink leaves no connection to go stale. */
const RANGE_BYTES = 8 * 1024 * 1024;

/** The objects of one bucket, by their keys. If it were named `Bucket`, tsc 7.1 would rewrite that key in a request. */
export class BucketStorage implements Storage {
  readonly noun = "object";
  readonly link: Link;
  readonly #events: Outages | undefined;
  readonly #closing = new AbortController();

  constructor(bucket: string, options: ConnectionOptions, folder: string, events?: Outages) {
    const { signal } = this.#closing;
    setMaxListeners(0, signal);
    this.link = { client: clientFor(options, folder), bucket, timeoutMs: options.timeout, signal };
    this.#events = events;
  }

  addressOf(key: string): string {
    return `s3://${this.link.bucket}/${key}`;
  }

  async find(key: string): Promise<Entry[]> {
    const exact = folderOf(key) === key ? undefined : await this.#head(key);
    if (exact) return [exact];
    if (key === "" || isPattern(key)) return this.list(selectionOf(key));
    // An answer to HEAD has no body, so only a listing tells a missing key from a missing bucket or a wrong secret.
    const { value = [] } = await listObjects(this.link, { prefix: key, pageSize: 1 }).next();
    return (value as Entry[]).filter(({ name }) => name === key);
  }

  async list({ folder, start, depth, matches }: Selection): Promise<Entry[]> {
    const found: Entry[] = [];
    for await (const page of listObjects(this.link, { prefix: folder + start, isShallow: depth === 0 }))
      found.push(...page.filter(({ name }) => matches(name.slice(folder.length))));
    return found;
  }

  async open(entry: Entry): Promise<Opened> {
    const { name, size, version, modified } = entry;
    const fetch = (start: number, end: number): Promise<Buffer> => {
      const download = new Download(this.link, entry, start, end);
      return persist(() => download.attempt(), this.#events, this.link.signal);
    };
    // A small object is fetched once, however often a reader goes back in it.
    let whole: Promise<Buffer> | undefined;
    const slice = async (start: number, end: number): Promise<Buffer> => {
      if (size > RANGE_BYTES) return fetch(start, end);
      whole ??= fetch(0, size);
      return (await whole).subarray(start, end);
    };
    async function* chunks(): AsyncGenerator<Buffer> {
      // The first range is short, as it may only show that this is Parquet.
      for (let start = 0, length = CHUNK_BYTES; start < size; start += length, length = RANGE_BYTES) {
        const range = await slice(start, Math.min(size, start + length));
        // A copy, as a reader may change its chunk.
        for (let at = 0; at < range.length; at += CHUNK_BYTES)
          yield Buffer.from(range.subarray(at, at + CHUNK_BYTES));
      }
    }
    return {
      input: { name: this.addressOf(name), chunks: chunks(), again: chunks, seekable: { size, slice } },
      version,
      incarnation: version,
      digest: async () => version || `${size} ${modified}`,
      close: async () => {},
    };
  }

  async prepare(key: string, isOwn: (key: string) => boolean): Promise<void> {
    await cancelStale(this.link, folderOf(key), isOwn).catch((cause: unknown) => {
      const error = s3Error("write", this.addressOf(folderOf(key)), cause);
      // Writing needs neither this right nor this request.
      if (error.code !== "permission_denied" && ![405, 501].includes(statusOf(cause) ?? 0)) throw error;
    });
  }

  put(key: string, content: AsyncIterable<Buffer>): Promise<void> {
    return upload(this.link, key, content).catch((error: unknown) => {
      throw s3Error("write", this.addressOf(key), error);
    });
  }

  scratchFor(): string {
    return tmpdir();
  }

  async close(): Promise<void> {
    this.#closing.abort();
    this.link.client.destroy();
  }

  async #head(name: string): Promise<Entry | undefined> {
    const { client, bucket, signal } = this.link;
    try {
      const head = await client.send(new HeadObjectCommand({ Bucket: bucket, Key: name }), {
        abortSignal: signal,
      });
      return {
        name,
        size: head.ContentLength ?? 0,
        modified: head.LastModified?.getTime() ?? 0,
        version: head.ETag ?? "",
      };
    } catch (cause) {
      const error = s3Error("read", this.addressOf(name), cause);
      if (error.retryable || statusOf(cause) === undefined) throw error;
      return undefined;
    }
  }
}

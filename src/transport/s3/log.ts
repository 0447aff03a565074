// Lines that every reader finds in the same order, where nothing can be appended to. Each write is the next
// numbered object, and the server lets only one writer have a number. Every later release must open these.

import { Backoff } from "../backoff.js";
import { LineSplitter } from "../file/line-splitter.js";
import { LINE_FEED } from "../file/splitter.js";
import type { Entry } from "../storage/storage.js";
import type { BucketStorage } from "./bucket.js";
import { Download } from "./download.js";
import { listObjects } from "./list.js";
import { s3Error, statusOf } from "./s3-error.js";
import { putObject } from "./upload.js";

const DIGITS = 12;
const NUMBERED = /^\d{12}\.jsonl$/;
/** Another writer has the number, or is taking it just now. */
const TAKEN = [409, 412];
const FETCHED_AT_ONCE = 16;
const END_OF_LINE = Buffer.of(LINE_FEED);

export class ObjectLog {
  readonly address: string;
  readonly #bucket: BucketStorage;
  readonly #folder: string;
  #read = 0;
  /** The highest number that is known to be taken. */
  #taken = 0;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(bucket: BucketStorage, folder: string) {
    this.address = bucket.addressOf(folder);
    this.#bucket = bucket;
    this.#folder = folder;
  }

  async *readNew(): AsyncGenerator<Buffer[]> {
    for await (const page of this.#after(this.#read)) {
      while (page.length > 0) {
        const entries = page.splice(0, FETCHED_AT_ONCE);
        const contents = await Promise.all(
          entries.map((entry) => new Download(this.#bucket.link, entry, 0, entry.size).attempt()),
        );
        this.#read = this.#numberOf(entries.at(-1) as Entry);
        const splitter = new LineSplitter(LINE_FEED);
        yield contents
          .flatMap((content) => [...splitter.push(content), ...splitter.end()])
          .map(({ bytes }) => bytes);
      }
    }
  }

  /** If an answer is lost, the lines may be in the log twice. */
  append(lines: readonly Buffer[]): Promise<void> {
    const appended = this.#queue.then(() =>
      this.#put(Buffer.concat(lines.flatMap((line) => [line, END_OF_LINE]))),
    );
    this.#queue = appended.catch(() => {});
    return appended;
  }

  async close(): Promise<void> {
    await this.#queue;
    await this.#bucket.close();
  }

  async #put(content: Buffer): Promise<void> {
    for (const backoff = new Backoff(); ; ) {
      // Looking first also keeps a server that ignores the condition from overwriting what is there.
      for await (const _page of this.#after(this.#taken));
      const number = this.#taken + 1;
      const isOurs = await putObject(this.#bucket.link, this.#keyOf(number), content, {
        IfNoneMatch: "*",
      }).then(
        () => true,
        (error: unknown) =>
          TAKEN.includes(statusOf(error) ?? 0)
            ? false
            : Promise.reject(s3Error("write", this.address, error)),
      );
      if (isOurs) {
        this.#taken = Math.max(this.#taken, number);
        return;
      }
      await backoff.wait();
    }
  }

  async *#after(number: number): AsyncGenerator<Entry[]> {
    const listing = { prefix: this.#folder, after: number > 0 ? this.#keyOf(number) : undefined };
    for await (const all of listObjects(this.#bucket.link, listing)) {
      const page = all.filter(({ name }) => NUMBERED.test(name.slice(this.#folder.length)));
      this.#taken = Math.max(this.#taken, ...page.map((entry) => this.#numberOf(entry)));
      yield page;
    }
  }

  #keyOf(number: number): string {
    return `${this.#folder}${String(number).padStart(DIGITS, "0")}.jsonl`;
  }

  #numberOf({ name }: Entry): number {
    return Number.parseInt(name.slice(this.#folder.length), 10);
  }
}

import type { Readable } from "node:stream";
import { GetObjectCommand } from "@aws-sdk/client-s3";
import { WeirError } from "../../errors/weir-error.js";
import type { Entry } from "../storage/storage.js";
import type { Link } from "./client.js";
import { changedError, s3Error } from "./s3-error.js";

const bare = (etag: string): string => etag.replace(/^W\/|"/g, "");

/** One range of one version of an object. It keeps what has come, so each attempt goes on from the last. */
export class Download {
  readonly #link: Link;
  readonly #entry: Entry;
  readonly #start: number;
  readonly #bytes: Buffer;
  #filled = 0;

  constructor(link: Link, entry: Entry, start: number, end: number) {
    this.#link = link;
    this.#entry = entry;
    this.#start = start;
    this.#bytes = Buffer.allocUnsafe(end - start);
  }

  async attempt(): Promise<Buffer> {
    const address = `s3://${this.#link.bucket}/${this.#entry.name}`;
    try {
      if (this.#filled < this.#bytes.length) await this.#receive(await this.#request(address));
      if (this.#filled < this.#bytes.length) throw new Error("its download was cut short");
      return this.#bytes;
    } catch (error) {
      throw s3Error("read", address, error);
    }
  }

  async #request(address: string): Promise<Readable> {
    const { client, bucket, signal } = this.#link;
    const { name, size, version } = this.#entry;
    const range = `${this.#start + this.#filled}-${this.#start + this.#bytes.length - 1}`;
    const request = { Bucket: bucket, Key: name, Range: `bytes=${range}`, IfMatch: version || undefined };
    const answer = await client.send(new GetObjectCommand(request), { abortSignal: signal });
    const body = answer.Body as Readable;
    // Not every server heeds the condition, or the range.
    const given =
      answer.ContentRange ?? `bytes 0-${(answer.ContentLength ?? size) - 1}/${answer.ContentLength ?? size}`;
    const isSame = given.endsWith(`/${size}`) && (!version || bare(answer.ETag ?? version) === bare(version));
    if (isSame && given === `bytes ${range}/${size}`) return body;
    body.destroy();
    if (!isSame) throw changedError(address);
    throw new WeirError(
      "invalid_config",
      `cannot read ${address}: the server does not serve ranges of bytes`,
    );
  }

  async #receive(body: Readable): Promise<void> {
    const { timeoutMs, signal } = this.#link;
    const stop = (): void => void body.destroy(new Error("its download stands still"));
    const silence = setTimeout(stop, timeoutMs);
    signal.addEventListener("abort", stop);
    try {
      for await (const chunk of body) {
        this.#filled += (chunk as Buffer).copy(this.#bytes, this.#filled);
        silence.refresh();
      }
    } catch (error) {
      throw (error as NodeJS.ErrnoException).code === "ECONNRESET"
        ? new Error("its download was cut short")
        : error;
    } finally {
      clearTimeout(silence);
      signal.removeEventListener("abort", stop);
    }
  }
}

import type { Delivery, Sink } from "../ports.js";
import { admit } from "./admit.js";
import type { Format } from "./formats/format.js";
import type { PartNames } from "./names.js";
import { Spool } from "./spool.js";
import type { Storage } from "./storage.js";

/** Keeps a run's records on the local disk, and puts them in one piece: in place of `replaced`, or as a new part. */
export class StagedSink implements Sink {
  readonly #storage: Storage;
  readonly #format: Format;
  readonly #parts: PartNames;
  readonly #replaced: string | undefined;
  #isClosed = false;
  #spool: Spool | undefined;
  /** A second attempt takes the same name, as the first may have been stored after all. */
  #name: string | undefined;

  constructor(storage: Storage, format: Format, parts: PartNames, replaced: string | undefined) {
    this.#storage = storage;
    this.#format = format;
    this.#parts = parts;
    this.#replaced = replaced;
  }

  async open(): Promise<void> {
    const example = this.#replaced ?? this.#parts.next();
    await this.#storage.prepare(example, (name) => name === this.#replaced || this.#parts.includes(name));
    this.#spool ??= await Spool.in(this.#storage.scratchFor(example));
    if (this.#isClosed) await this.#spool.close();
  }

  async write(delivery: Delivery): Promise<void> {
    const { block, confirm } = admit(this.#format, delivery);
    if (block.length > 0) await this.#opened.add(block);
    confirm();
  }

  readonly publish = async (): Promise<void> => {
    if (this.#opened.isEmpty && this.#replaced === undefined) return;
    this.#name ??= this.#replaced ?? this.#parts.next();
    await this.#storage.put(this.#name, this.#format.encode(this.#opened.blocks()));
  };

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#storage.close();
    await this.#spool?.close();
  }

  get #opened(): Spool {
    if (this.#spool === undefined) throw new Error("the sink is not open");
    return this.#spool;
  }
}

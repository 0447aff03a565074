// The watermark of many inputs. Every later release must open it, so a change needs a new `weir`.
//
// No time or name could serve as one: an input may arrive late with an older time, or with an earlier name.
// So the mark lists what was delivered, as hashes of each name, version and content.

import { hash } from "node:crypto";
import { z } from "zod";
import { WeirError } from "../../errors/weir-error.js";
import type { Watermark } from "../transport.js";
import type { Entry } from "./storage.js";

const FORMAT_VERSION = 1;
export const MOST_INPUTS = 100_000;
/** Inputs that are gone are remembered too, as a volume may only be missing for a run. */
const MOST_GONE = 10_000;
/** A long mark is saved less often, so that the cost of saving stays in step with the number of inputs. */
const ITEMS_PER_UNSAVED = 500;
const [NAME, VERSION, CONTENT] = [14, 8, 8];
const ITEM = NAME + VERSION + CONTENT;

const stored = z.object({
  weir: z.literal(FORMAT_VERSION),
  delivered: z.string().refine(({ length }) => length % ITEM === 0),
});
const short = (text: string, length: number): string => hash("sha256", text, "base64url").slice(0, length);

export class Delivered {
  readonly #watermark: Watermark;
  /** By name, oldest first. */
  readonly #items = new Map<string, string>();
  #unsaved = 0;

  static async read(watermark: Watermark, address: string, present: readonly Entry[]): Promise<Delivered> {
    const mark = await watermark.read();
    const items = mark === undefined ? "" : itemsIn(mark);
    if (items === undefined) {
      const message = `the watermark of ${address} is damaged, or needs a later release of Weir`;
      throw new WeirError("invalid_input", message);
    }
    return new Delivered(watermark, items, present);
  }

  private constructor(watermark: Watermark, items: string, present: readonly Entry[]) {
    this.#watermark = watermark;
    for (let at = 0; at < items.length; at += ITEM)
      this.#items.set(items.slice(at, at + NAME), items.slice(at + NAME, at + ITEM));
    const names = new Set(present.map(({ name }) => short(name, NAME)));
    const gone = [...this.#items.keys()].filter((name) => !names.has(name));
    for (const name of gone.slice(0, -MOST_GONE)) this.#items.delete(name);
  }

  hasVersion({ name, version }: Entry): boolean {
    return this.#items.get(short(name, NAME))?.startsWith(short(version, VERSION)) ?? false;
  }

  hasContent(name: string, digest: string): boolean {
    return this.#items.get(short(name, NAME))?.endsWith(short(digest, CONTENT)) ?? false;
  }

  /** For an input whose records are all committed. */
  async add(name: string, version: string, digest: string): Promise<void> {
    const key = short(name, NAME);
    this.#items.delete(key);
    this.#items.set(key, short(version, VERSION) + short(digest, CONTENT));
    if (++this.#unsaved * ITEMS_PER_UNSAVED >= this.#items.size) await this.save();
  }

  async save(): Promise<void> {
    if (this.#unsaved === 0) return;
    const delivered = Array.from(this.#items, ([name, rest]) => name + rest).join("");
    // The count is for people, who see a mark's start in a run's summary.
    await this.#watermark.advance(
      JSON.stringify({ weir: FORMAT_VERSION, count: this.#items.size, delivered }),
    );
    this.#unsaved = 0;
  }
}

function itemsIn(mark: string): string | undefined {
  try {
    return stored.parse(JSON.parse(mark)).delivered;
  } catch {
    return undefined;
  }
}

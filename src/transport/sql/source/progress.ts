// How far an incremental source has come. Every later release must open a mark, so a change needs a new `weir`.
//
// A row can arrive later with the very value that the mark has, so a run reads from the mark and not after it.
// The mark also knows the rows that were delivered with its value, so that those do not come twice.

import { hash } from "node:crypto";
import { z } from "zod";
import { WeirError } from "../../../errors/weir-error.js";
import type { ReadRow } from "../database.js";

const FORMAT_VERSION = 1;
/** Past this many rows of one value, a mark keeps only the sum of their hashes. */
const MOST_LISTED = 256;

const digest = z.string().regex(/^[\da-f]{1,20}$/);
const storedMark = z.object({
  weir: z.literal(FORMAT_VERSION),
  at: z.string(),
  rows: z.array(digest).optional(),
  sum: digest,
});

const hashOf = ({ json }: ReadRow): string => hash("sha256", json ?? "").slice(0, 20);
const plus = (sum: bigint, rowHash: string): bigint => BigInt.asUintN(80, sum + BigInt(`0x${rowHash}`));

export class Progress {
  #at: string | undefined;
  #listed: string[] | undefined = [];
  #sum = 0n;

  constructor(mark: string | undefined, address: string) {
    if (mark === undefined) return;
    const { at, rows, sum } = read(mark, address);
    this.#at = at;
    this.#listed = rows;
    this.#sum = BigInt(`0x${sum}`);
  }

  /** The field's value in the last row that was delivered. */
  get at(): string | undefined {
    return this.#at;
  }

  get mark(): string | undefined {
    if (this.#at === undefined) return undefined;
    return JSON.stringify({
      weir: FORMAT_VERSION,
      at: this.#at,
      rows: this.#listed,
      sum: this.#sum.toString(16),
    });
  }

  /** The rows come in the field's order. */
  delivered(rows: readonly ReadRow[]): void {
    const at = rows.findLast(({ mark }) => mark !== undefined)?.mark;
    if (at === undefined) return;
    if (at !== this.#at) this.forgetTies();
    this.#at = at;
    for (const row of rows) if (row.mark === at) this.#note(hashOf(row));
  }

  /** The rows with the mark's value will all be delivered again. */
  forgetTies(): void {
    this.#listed = [];
    this.#sum = 0n;
  }

  /**
   * For one reading from the mark: gives what is new of each batch, and must get the empty one at the end too.
   * Undefined means that the ties have changed and it cannot tell how, so they must be forgotten and read again.
   */
  sieve(): (rows: readonly ReadRow[]) => readonly ReadRow[] | undefined {
    const [at, expected] = [this.#at, this.#sum];
    if (this.#listed) {
      const left = this.#listed;
      // Only those that are still there are kept. A row that has changed is new if it ever changes back.
      this.forgetTies();
      const isNew = (row: ReadRow): boolean => {
        const found = row.mark === at ? left.indexOf(hashOf(row)) : -1;
        if (found >= 0) this.#note(left.splice(found, 1)[0] as string);
        return found < 0;
      };
      return (rows) => (left.length === 0 ? rows : rows.filter(isNew));
    }
    let sum = 0n;
    let isPast = false;
    return (rows) => {
      if (isPast) return rows;
      const fresh = rows.filter((row) => {
        isPast ||= row.mark !== undefined && row.mark !== at;
        if (isPast || row.mark === undefined) return true;
        sum = plus(sum, hashOf(row));
        return false;
      });
      return (isPast || rows.length === 0) && sum !== expected ? undefined : fresh;
    };
  }

  #note(rowHash: string): void {
    this.#sum = plus(this.#sum, rowHash);
    if (this.#listed && this.#listed.push(rowHash) > MOST_LISTED) this.#listed = undefined;
  }
}

function read(mark: string, address: string): z.infer<typeof storedMark> {
  try {
    return storedMark.parse(JSON.parse(mark));
  } catch {
    throw new WeirError(
      "invalid_input",
      `the watermark of ${address} is damaged, or needs a later release of Weir.`,
    );
  }
}

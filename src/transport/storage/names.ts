// The names that a sink gives to what it writes. Readers of every later release find parts by them.

import { randomBytes } from "node:crypto";
import { folderOf, type Selection } from "./selection.js";

const STAMP = /\d{8}T\d{9}Z-[\da-f]{12}/;
const ENDING = /(?:\.[^./]+)?(?:\.gz)?$/i;
const NOT_WRITTEN = /\.(?:zip|zst|bz2|xz|xlsx?|ods|avro|orc|parquet\.gz)$/i;

export const namesParts = (target: string): boolean => target.includes("*") || target.endsWith("/");
export const spelledOut = (target: string): string => (target.endsWith("/") ? `${target}*.jsonl` : target);
export const isPart = (name: string): boolean => STAMP.test(name.slice(folderOf(name).length));

export function badSinkName(target: string): string | undefined {
  if (folderOf(target).includes("*") || target.split("*").length > 2)
    return "a sink takes one *, after the last slash, where each part gets its name";
  return NOT_WRITTEN.test(target)
    ? "Weir writes JSON Lines, .csv and .tsv, each also with .gz, and .parquet"
    : undefined;
}

/** A part is named for its time and at random, in place of a `*`, or beside a plain name. */
export class PartNames {
  readonly #before: string;
  readonly #after: string;
  #last = 0;

  constructor(target: string) {
    const beside = target.replace(ENDING, "-*$&");
    const glob = namesParts(target) ? spelledOut(target) : beside;
    [this.#before = "", this.#after = ""] = glob.split("*");
  }

  /** Each sorts after the last, even if the clock stands still or goes back. */
  next(now = Date.now()): string {
    this.#last = Math.max(now, this.#last + 1);
    const time = new Date(this.#last).toISOString().replace(/[-:.]/g, "");
    return `${this.#before}${time}-${randomBytes(6).toString("hex")}${this.#after}`;
  }

  includes(name: string): boolean {
    const stamp = name.slice(this.#before.length, name.length - this.#after.length);
    return name.startsWith(this.#before) && name.endsWith(this.#after) && STAMP.exec(stamp)?.[0] === stamp;
  }

  get selection(): Selection {
    const folder = folderOf(this.#before);
    const matches = (name: string): boolean => this.includes(folder + name);
    return { folder, start: this.#before.slice(folder.length), depth: 0, enters: () => false, matches };
  }
}

/** One of each kind of name that a sink may write. */
export function namesWrittenAt(target: string): string[] {
  const part = new PartNames(target).next();
  return namesParts(target) ? [part] : [target, part];
}

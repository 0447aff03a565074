import type { Stats } from "node:fs";
import { type FileHandle, open, stat } from "node:fs/promises";
import { WeirError } from "../../errors/weir-error.js";

export const FOLLOW_MS = 100;
const MOST_WAITING = 256;

/**
 * The files that take a followed file's name, as when a log is rotated. Each is opened as it comes, whether or not the
 * route is reading: by the time that a paused route looked, it might have been rotated away too.
 */
export class Successors {
  readonly #path: string;
  readonly #waiting: FileHandle[] = [];
  readonly #timer = setInterval(() => this.#lookOnce().catch(() => {}), FOLLOW_MS).unref();
  #newest: Pick<Stats, "ino" | "dev">;
  #looking: Promise<void> | undefined;
  #hasOverflowed = false;

  constructor(path: string, first: Stats) {
    this.#path = path;
    this.#newest = first;
  }

  get count(): number {
    return this.#waiting.length;
  }

  /** While they are all empty, the writer may not have let go of the old file. */
  async haveBegun(): Promise<boolean> {
    await this.#lookOnce();
    const stats = await Promise.all(this.#waiting.map((file) => file.stat()));
    return this.#hasOverflowed || stats.some(({ size }) => size > 0);
  }

  /** The oldest, which is then the caller's to close. Throws where the next was not kept. */
  take(): FileHandle | undefined {
    if (this.#waiting.length > 0 || !this.#hasOverflowed) return this.#waiting.shift();
    const message = `${this.#path} was rotated more than ${MOST_WAITING} times while Weir could not read it`;
    throw new WeirError("would_lose_data", message);
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    await this.#looking?.catch(() => {});
    await Promise.all(this.#waiting.splice(0).map((file) => file.close()));
  }

  #lookOnce(): Promise<void> {
    this.#looking ??= this.#look().finally(() => {
      this.#looking = undefined;
    });
    return this.#looking;
  }

  async #look(): Promise<void> {
    const named = await stat(this.#path).catch(() => undefined);
    if (!named?.isFile() || (named.ino === this.#newest.ino && named.dev === this.#newest.dev)) return;
    this.#hasOverflowed ||= this.#waiting.length === MOST_WAITING;
    if (this.#hasOverflowed) return;
    const file = await open(this.#path, "r");
    this.#waiting.push(file);
    this.#newest = await file.stat();
  }
}

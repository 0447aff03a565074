// The driver, as the store uses it too.

import { createRequire } from "node:module";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import type Sqlite from "better-sqlite3";
import { messageOf, WeirError } from "../../../errors/weir-error.js";

export const codeOf = (error: unknown): string => String((error as NodeJS.ErrnoException).code);

export const isDenial = (error: unknown): boolean =>
  /^(SQLITE_(READONLY|CANTOPEN|PERM)|EACCES|EROFS)/.test(codeOf(error));

/** An empty path gives a file of its own, which is gone when it is closed. Use it only through `whenFree`. */
export async function openFile(path: string, options?: Sqlite.Options): Promise<Sqlite.Database> {
  const { default: Driver } = await import("better-sqlite3").catch(() => {
    throw new WeirError(
      "invalid_config",
      "SQLite needs a package that is not installed. Install it beside Weir: npm install better-sqlite3@12",
    );
  });
  try {
    return new Driver(path, { ...options, timeout: 0 });
  } catch (error) {
    if (!/bindings file|NODE_MODULE_VERSION/.test(messageOf(error))) throw error;
    // A bare `npm rebuild` would miss the driver of a global or linked Weir, and still report success.
    const project = join(createRequire(import.meta.url).resolve("better-sqlite3/package.json"), "../../..");
    throw new WeirError(
      "invalid_config",
      `SQLite's driver has not been built for this Node. In ${project}, run: npm rebuild better-sqlite3 --ignore-scripts=false`,
    );
  }
}

/** SQLite's own wait for a lock would stop every route of this process. */
export async function whenFree<T>(work: () => T, timeoutMs: number, signal?: AbortSignal): Promise<T> {
  for (const deadline = performance.now() + timeoutMs; ; await delay(5 + Math.random() * 20)) {
    try {
      return work();
    } catch (error) {
      if (!codeOf(error).startsWith("SQLITE_BUSY") || performance.now() > deadline || signal?.aborted)
        throw error;
    }
  }
}

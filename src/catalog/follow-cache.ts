// A follower's copy of its last good contracts.

import { randomUUID } from "node:crypto";
import { mkdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { z } from "zod";
import { WeirError } from "../errors/weir-error.js";
import { type Snapshot, snapshot as snapshotShape } from "../store/bundle.js";
import { causeOf } from "./read-bytes.js";

const cacheFile = snapshotShape.extend({ from: z.string() });

/** The message of its error is the cause, as the rest of a sentence. */
export async function readCache(file: string, from: string): Promise<Snapshot> {
  const text = await readFile(file, "utf8").catch((error) => {
    throw new Error(causeOf(error));
  });
  let cached: z.output<typeof cacheFile>;
  try {
    cached = cacheFile.parse(JSON.parse(text));
  } catch {
    throw new Error("it is damaged, or from a newer release");
  }
  if (cached.from !== from) throw new Error("it is a copy of another store");
  return cached;
}

/** Whole or not at all, even with replicas that share the file. */
export async function writeCache(file: string, from: string, snapshot: Snapshot): Promise<void> {
  const partial = `${file}.${randomUUID()}.tmp`;
  try {
    await mkdir(dirname(file), { recursive: true });
    await writeFile(partial, JSON.stringify({ ...snapshot, from }), { flush: true });
    await rename(partial, file);
  } catch (error) {
    await rm(partial, { force: true }).catch(() => {});
    throw new WeirError("unavailable", `cannot keep a copy of the contracts in ${file}: ${causeOf(error)}`);
  }
}

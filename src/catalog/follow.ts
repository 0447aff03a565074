import { randomUUID } from "node:crypto";
import { mkdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { z } from "zod";
import type { CompileOptions } from "../contract/compile-contract.js";
import type { CompiledContract } from "../contract/compiled-contract.js";
import { problemsOf, refusal } from "../contract/refusal.js";
import type { Problem } from "../errors/load-error.js";
import { WeirError } from "../errors/weir-error.js";
import { type Snapshot, snapshot as snapshotShape } from "../store/bundle.js";
import { type Catalog, catalogOf } from "./catalog.js";
import type { Feed } from "./feed.js";
import { causeOf } from "./read-bytes.js";
import { loadVersion } from "./sandbox.js";

const cacheFile = snapshotShape.extend({ from: z.string() });

export interface Following {
  /** Only these contracts, so that one which this process has no use for cannot keep it from loading. */
  readonly names?: readonly string[] | undefined;
  /** The file to read when the feed is down. */
  readonly cache?: string | undefined;
}

/** Throws a LoadError for a contract that does not load, and another WeirError for a failure of the feed. */
export async function loadFeed(
  feed: Feed,
  { names, cache }: Following,
  options: CompileOptions,
): Promise<Catalog> {
  let outage: string | undefined;
  const snapshot = await feed.snapshot(names).catch(async (error) => {
    if (cache === undefined || !(error instanceof WeirError && error.retryable)) throw error;
    outage = error.message;
    return readCache(cache, feed.name, error);
  });
  const followed = { from: feed.name, snapshot: snapshot as Snapshot, outage };
  const warnings =
    outage === undefined
      ? []
      : [{ file: String(cache), message: `this copy is in use, since Weir ${outage}` }];
  return catalogOf(await compile(followed.snapshot, options), { followed, warnings });
}

async function compile(snapshot: Snapshot, options: CompileOptions): Promise<CompiledContract[]> {
  const contracts: CompiledContract[] = [];
  const problems: Problem[] = [];
  for (const stored of snapshot.versions) {
    // Routes get a turn between versions, since nothing in a sandbox waits for a disk.
    await new Promise(setImmediate);
    const nameOf = (path: string): string => `${stored.name}@${stored.version}/${path}`;
    try {
      contracts.push(await loadVersion(stored, { ...options, nameOf }));
    } catch (error) {
      // A stored version can never be mended, so retiring it must get a sidecar past it.
      if (stored.status !== "retired") problems.push(...problemsOf(error));
    }
  }
  if (problems.length > 0) throw refusal(problems);
  return contracts;
}

async function readCache(file: string, from: string, outage: WeirError): Promise<Snapshot> {
  const without = (cause: string) =>
    new WeirError(outage.code, `${outage.message}\nIts copy in ${file} cannot be used: ${cause}.`);
  const text = await readFile(file, "utf8").catch((error) => {
    throw without(causeOf(error));
  });
  let cached: z.output<typeof cacheFile>;
  try {
    cached = cacheFile.parse(JSON.parse(text));
  } catch {
    throw without("it is damaged, or from a newer release");
  }
  if (cached.from !== from) throw without("it is a copy of another store");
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

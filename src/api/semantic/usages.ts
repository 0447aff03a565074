import type { Usage } from "../../semantic/usage.js";
import type { Caller } from "../caller.js";
import { Refusal } from "../problem.js";
import type { Shelf, Shelved, ShelvedVersion } from "../shelf.js";
import type { Handed } from "../workshop/bench.js";
import type { Workshop } from "../workshop/workshop.js";

const ANYONE: Caller = { name: "", role: "read" };
/** Versions in one job. Others' requests get their turn in between. */
const BATCH = 10;

export interface AllUsages {
  readonly usages: readonly Usage[];
  /** Versions that do not load. */
  readonly unread: readonly { readonly id: string; readonly team: string | undefined }[];
}

/** What every known version has to do with concepts. Each is compiled once, in the workshop. */
export class Usages {
  readonly #shelf: Shelf;
  readonly #workshop: Workshop;
  /** By the name, version and digest of a stored version, or by the definition of a loaded one. */
  #read = new Map<string | ShelvedVersion, Usage | null>();
  #last: Promise<unknown> = Promise.resolve();

  constructor(shelf: Shelf, workshop: Workshop) {
    this.#shelf = shelf;
    this.#workshop = workshop;
  }

  /** One at a time, so that the requests of one page do not each compile the same versions. */
  all(signal: AbortSignal): Promise<AllUsages> {
    const turn = this.#last.then(() => this.#gather(signal));
    this.#last = turn.catch(() => {});
    return turn;
  }

  async #gather(signal: AbortSignal): Promise<AllUsages> {
    const listed = (await this.#shelf.all(ANYONE)).flatMap((contract) =>
      contract.versions.map((version) => ({ contract, version, key: keyOf(contract, version) })),
    );
    const missing = listed.filter(({ key }) => !this.#read.has(key));
    for (let from = 0; from < missing.length; from += BATCH) {
      const batch = missing.slice(from, from + BATCH);
      const handed: Handed[] = [];
      for (const { contract, version } of batch)
        handed.push((await this.#shelf.open(contract, version.version)).handed);
      const read = await this.#compile(handed, signal);
      for (const [index, { key }] of batch.entries()) this.#read.set(key, read[index] ?? null);
    }
    // What a reload has replaced is forgotten.
    this.#read = new Map(listed.map(({ key }) => [key, this.#read.get(key) ?? null]));
    const all = listed.map(({ contract, version: { version, status }, key }) => {
      const [usage, team] = [this.#read.get(key), contract.governance.owner?.team];
      return { id: `${contract.name} ${version}`, team, usage: usage && { ...usage, status, team } };
    });
    return { usages: all.flatMap(({ usage }) => usage ?? []), unread: all.filter(({ usage }) => !usage) };
  }

  /** One version that costs too much must not hide the rest. */
  async #compile(all: readonly Handed[], signal: AbortSignal): Promise<(Usage | null)[]> {
    try {
      return await this.#workshop.run("usages", all, signal);
    } catch (error) {
      if (!(error instanceof Refusal && error.code === "too_costly")) throw error;
      if (all.length === 1) return [null];
      const read = [];
      for (const handed of all) read.push(...(await this.#compile([handed], signal)));
      return read;
    }
  }
}

const keyOf = ({ name }: Shelved, listed: ShelvedVersion): string | ShelvedVersion =>
  "digest" in listed ? JSON.stringify([name, listed.version, listed.digest]) : listed;

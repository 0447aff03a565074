import { isDeepStrictEqual } from "node:util";
import type { CompileOptions } from "../contract/compile-contract.js";
import type { CompiledContract } from "../contract/compiled-contract.js";
import { LoadError, type Problem } from "../errors/load-error.js";
import { messageOf } from "../errors/weir-error.js";
import type { Bundle, BundledVersion } from "../store/bundle.js";
import { loadVersion, withStanding } from "./sandbox.js";

interface Result {
  readonly contract?: CompiledContract | undefined;
  /** Why there is no contract. */
  readonly problems: readonly Problem[];
}

export interface Loaded extends Result {
  readonly stored: BundledVersion;
}

/** Compiles each stored version once, however many reloads it lives through: routes stand still meanwhile. */
export class VersionLoader {
  readonly #options: CompileOptions;
  readonly #results = new Map<string, Result & { readonly bundle: Bundle }>();

  constructor(options: CompileOptions) {
    this.#options = options;
  }

  /** Itself, unless other options would give other contracts. */
  with(options: CompileOptions): VersionLoader {
    return isDeepStrictEqual(options, this.#options) ? this : new VersionLoader(options);
  }

  async load(versions: readonly BundledVersion[]): Promise<Loaded[]> {
    const loaded: Loaded[] = [];
    for (const stored of versions) {
      const id = `${stored.name}@${stored.version}`;
      let result = this.#results.get(id);
      // A store that was restored from a backup can give a number to other content.
      if (!result || !isDeepStrictEqual(result.bundle, stored.bundle)) {
        result = { ...(await this.#compile(id, stored)), bundle: stored.bundle };
        this.#results.set(id, result);
      }
      const { contract, problems } = result;
      loaded.push({ stored, contract: contract && withStanding(contract, stored), problems });
    }
    return loaded;
  }

  async #compile(id: string, stored: BundledVersion): Promise<Result> {
    // Routes get a turn between versions, since nothing in a sandbox waits for a disk.
    await new Promise(setImmediate);
    try {
      const contract = await loadVersion(stored, { ...this.#options, nameOf: (path) => `${id}/${path}` });
      return { contract, problems: [] };
    } catch (error) {
      return {
        problems: error instanceof LoadError ? error.problems : [{ file: id, message: messageOf(error) }],
      };
    }
  }
}

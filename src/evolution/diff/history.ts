import semver from "semver";
import type { CompiledContract } from "../../contract/compiled-contract.js";
import type { Extensions } from "../../enforcer/index.js";
import { conceptChanges } from "./concept-changes.js";
import { differingKeys } from "./content.js";
import { NO_VERSION } from "./numbering.js";
import { type BrokenPromise, brokenPromises } from "./promises.js";
import type { Version } from "./version.js";

/** The contracts as they were at a commit. */
export interface Base {
  readonly ref: string;
  readonly contracts: readonly CompiledContract[];
}

/** Consumers may rely on it. A draft or a pre-release may still change, and cannot excuse a later break. */
export const isReleased = ({ status, version }: CompiledContract): boolean =>
  status !== "draft" && version !== NO_VERSION && semver.prerelease(version) === null;

const isSame = (a: CompiledContract, b: CompiledContract): boolean =>
  a.name === b.name && a.version === b.version;

/** Holds each version to the one before it, and to what it was at the base. */
export class History {
  readonly #contracts: readonly CompiledContract[];
  readonly #base: Base | undefined;
  readonly #extensions: Extensions | undefined;
  readonly #now: number;

  /** In `contracts`, a name's highest version comes first. */
  constructor(
    contracts: readonly CompiledContract[],
    base: Base | undefined,
    extensions: Extensions | undefined,
    now: number,
  ) {
    this.#contracts = contracts;
    this.#base = base;
    this.#extensions = extensions;
    this.#now = now;
  }

  faultsOf(contract: CompiledContract): BrokenPromise[] {
    const before = this.#base?.contracts.find((other) => isSame(other, contract));
    // A file whose number was raised in place has its predecessor only at the base.
    const [older] =
      contract.version === NO_VERSION
        ? [before]
        : [...this.#contracts, ...this.#gone()]
            .filter(
              (other) =>
                other.name === contract.name &&
                isReleased(other) &&
                semver.lt(other.version, contract.version),
            )
            .sort((a, b) => semver.rcompare(a.version, b.version));
    return [
      ...(before && isReleased(before) ? this.#edits(before, contract) : []),
      ...(older
        ? brokenPromises({ older: this.#version(older), newer: this.#version(contract) }, this.#now)
        : []),
    ];
  }

  /** The versions that routes could use at the base, and that are no longer there. */
  deleted(): CompiledContract[] {
    return this.#gone().filter(
      (contract) =>
        isReleased(contract) &&
        contract.status !== "retired" &&
        this.#now < (contract.sunset ?? Number.POSITIVE_INFINITY),
    );
  }

  #gone(): CompiledContract[] {
    return this.#base?.contracts.filter((then) => !this.#contracts.some((now) => isSame(then, now))) ?? [];
  }

  #edits(before: CompiledContract, contract: CompiledContract): BrokenPromise[] {
    const keys = differingKeys(this.#version(before), this.#version(contract));
    if (keys.length === 0) return [];
    const what = `${contract.name} ${contract.version} is released at ${this.#base?.ref}`;
    if (keys.join() === "concepts") {
      const advice = `Run weir pin --base ${this.#base?.ref} to keep it as it was; a new version takes the change.`;
      const problem = contract.problemAt(
        ["version"],
        `${what}, and its concepts have changed since. ${advice}`,
      );
      const changes = conceptChanges(before.definition.concepts, contract.definition.concepts);
      return [{ problem, details: changes.map((line) => `  ${line}`) }];
    }
    const message = `${what}, and has been edited since: ${keys.join(", ")}. Put the change in a new version.`;
    return [
      {
        problem: contract.problemAt(keys.filter((key) => key !== "concepts").slice(0, 1), message),
        details: [],
      },
    ];
  }

  #version(contract: CompiledContract): Version {
    return { contract, extensions: this.#extensions };
  }
}

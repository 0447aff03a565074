// The work whose time a contract's author decides. Each job takes and gives plain data, so a thread can run it.

import { loadBundle, loadVersion, withStanding } from "../catalog/sandbox.js";
import type { CompileOptions } from "../contract/compile-contract.js";
import type { CompiledContract } from "../contract/compiled-contract.js";
import { checkExamples } from "../contract/examples.js";
import type { Governance } from "../contract/format/governance.js";
import { refusal } from "../contract/refusal.js";
import type { Problem } from "../errors/load-error.js";
import { differingKeys } from "../evolution/diff/content.js";
import { type DiffOptions, diffVersions } from "../evolution/diff/diff.js";
import { NO_VERSION } from "../evolution/diff/numbering.js";
import { brokenPromises } from "../evolution/diff/promises.js";
import { asJson } from "../evolution/diff/report/json.js";
import type { Scheme } from "../semantic/scheme.js";
import type { Bundle, BundledVersion } from "../store/bundle.js";
import type { Standing } from "../store/contracts.js";
import { type Approval, approvalOf, withPins } from "./pinned-bundle.js";
import type { Objection } from "./verdict.js";

export interface Submission {
  readonly bundle: Bundle;
  /** Which contract, where the file holds several. */
  readonly name?: string | undefined;
  /** In place of the status and sunset in the text. */
  readonly standing?: Standing | undefined;
  /** The store's approved concepts, for a bundle that carries none of its own. */
  readonly schemes?: readonly Scheme[] | undefined;
  /** It is a published version, which knows only the concepts that it carries. */
  readonly isStored?: boolean | undefined;
}

const PLACES = ["name", "version", "owner", "domain", "compatibility"] as const;

export interface Description extends Standing {
  readonly name: string;
  readonly version: string;
  readonly compatibility: CompiledContract["definition"]["compatibility"];
  readonly governance: Governance;
  /** As it would be stored: with the definitions of its concepts. */
  readonly bundle: Bundle;
  readonly unapproved: Approval["unapproved"];
  readonly hasExamples: boolean;
  readonly hasQuality: boolean;
  readonly failedExamples: readonly Problem[];
  readonly warnings: readonly Problem[];
  /** Where these keys are written, with no message yet. */
  readonly places: Readonly<Record<(typeof PLACES)[number], Problem>>;
}

async function load(
  { bundle, name, standing, schemes, isStored }: Submission,
  options: CompileOptions,
): Promise<CompiledContract> {
  const contracts = await loadBundle(bundle, { ...options, only: name, schemes, isStored });
  const [contract, second] = contracts as [CompiledContract, CompiledContract?];
  if (!second) return standing ? withStanding(contract, standing) : contract;
  const names = contracts.slice(0, 10).map((each) => each.name);
  throw refusal({
    file: contract.file,
    message: `this holds several contracts (${names.join(", ")}). Name one.`,
  });
}

/** Each throws a LoadError for a contract that does not load. */
export const JOBS = {
  async describe(submission: Submission, options: CompileOptions): Promise<Description> {
    const contract = await load(submission, options);
    const { name, version, status, sunset, compatibility, governance, examples, quality } =
      contract.definition;
    const { meanings, unapproved } = approvalOf(contract.definition.concepts, submission.schemes ?? []);
    return {
      bundle: withPins(submission.bundle, contract, meanings),
      unapproved,
      ...{ name, version, status, sunset, compatibility, governance },
      hasExamples: examples.valid.length > 0,
      hasQuality: quality !== undefined,
      failedExamples: checkExamples(contract),
      warnings: contract.warnings,
      places: Object.fromEntries(
        PLACES.map((key) => [key, contract.problemAt([key], "")]),
      ) as Description["places"],
    };
  },

  /** The keys that say something else, leaving out the status and sunset. */
  async differences([a, b]: readonly [Submission, Submission], options: CompileOptions): Promise<string[]> {
    const { extensions } = options;
    return differingKeys(
      { contract: await load(a, options), extensions },
      { contract: await load(b, options), extensions },
    );
  },

  /** Holds a version to the one before it, and the one after it to this one. */
  async promises(
    input: {
      before?: BundledVersion | undefined;
      own: BundledVersion;
      after?: BundledVersion | undefined;
      now: number;
    },
    options: CompileOptions,
  ): Promise<Objection[]> {
    const { extensions } = options;
    const versionOf = async (stored: BundledVersion) => ({
      contract: await loadVersion(stored, options),
      extensions,
    });
    const { before, after, now } = input;
    const own = await versionOf(input.own);
    const backward = before ? brokenPromises({ older: await versionOf(before), newer: own }, now) : [];
    const isHeld = after && own.contract.version !== NO_VERSION;
    const forward = isHeld ? brokenPromises({ older: own, newer: await versionOf(after) }, now) : [];
    const between = `${after?.version} is published, and would come after this version: `;
    return [
      ...backward.map(({ problem, details }) => ({ ...problem, details })),
      ...forward.map(({ problem, details }) => {
        const message = between + problem.message.replace(/ Number it \S+$/, "");
        return { ...own.contract.problemAt(["version"], message), details };
      }),
    ];
  },

  /** What `weir diff --json` prints. It is text, since a witness may hold a number that only text can. */
  async diff(
    input: { older: Submission; newer: Submission } & DiffOptions,
    options: CompileOptions,
  ): Promise<string> {
    const versionOf = async (side: Submission) => ({
      contract: await load(side, options),
      extensions: options.extensions,
    });
    return asJson(
      diffVersions({ older: await versionOf(input.older), newer: await versionOf(input.newer) }, input),
    );
  },
};

export type JobName = keyof typeof JOBS;
export type InputOf<J extends JobName> = Parameters<(typeof JOBS)[J]>[0];
export type OutputOf<J extends JobName> = Awaited<ReturnType<(typeof JOBS)[J]>>;

import semver from "semver";
import { checkBundle } from "../catalog/sandbox.js";
import { contractFile, STATUSES, type Status } from "../contract/format/contract-file.js";
import type { Governance } from "../contract/format/governance.js";
import { LoadError, type Problem } from "../errors/load-error.js";
import { NO_VERSION } from "../evolution/diff/numbering.js";
import type { ContractChange } from "../notify/contract-notice.js";
import type { BundledVersion } from "../store/bundle.js";
import {
  digestOf,
  type Standing,
  type StoredContract,
  type StoredVersion,
  type VersionSummary,
} from "../store/contracts.js";
import type { StorePolicy } from "../store/options.js";
import type { Store } from "../store/store.js";
import type { Checks } from "./checks.js";
import type { Description, Submission } from "./jobs.js";
import { breachesOf, divergentConcepts, unapprovedConcepts } from "./policy.js";
import { type Refused, refused, type Verdict } from "./verdict.js";

const LONGEST_NAME = 200;
/** Every follower reads it at each poll. */
const LARGEST_GOVERNANCE = 128 * 1024;

export interface Actor {
  readonly name: string;
  /** Set for one who may change only this team's contracts. */
  readonly team?: string | undefined;
}

export interface Attempt {
  /** Run every check, and write nothing. */
  readonly dryRun?: boolean | undefined;
}

export interface PublisherOptions {
  readonly store: Store;
  readonly policy: StorePolicy;
  readonly checks: Checks;
  /** A new version may bind only the store's approved concepts, as they are. */
  readonly approvedOnly?: boolean | undefined;
  /** Called once a change is stored. */
  readonly changed?: ((change: ContractChange) => void) | undefined;
  readonly now?: () => number;
}

/** The only way in which versions enter a store and move in it. */
export class Publisher {
  readonly #store: Store;
  readonly #policy: StorePolicy;
  readonly #checks: Checks;
  readonly #approvedOnly: boolean;
  readonly #changed: (change: ContractChange) => void;
  readonly #now: () => number;

  constructor({
    store,
    policy,
    checks,
    approvedOnly = false,
    changed = () => {},
    now = Date.now,
  }: PublisherOptions) {
    this.#store = store;
    this.#policy = policy;
    this.#checks = checks;
    this.#approvedOnly = approvedOnly;
    this.#changed = changed;
    this.#now = now;
  }

  /** A version that is there with the same content is left as it is, unless the new text's status is a later one. */
  publish(submission: Submission, actor: Actor, attempt: Attempt = {}): Promise<Verdict> {
    return orInvalid(async () => {
      checkBundle(submission.bundle);
      const mayBind = submission.bundle.files.some(({ text }) => text.includes("concept"));
      const schemes = mayBind ? await this.#store.semantic.schemes() : [];
      const described = await this.#checks.run("describe", { ...submission, schemes, isStored: false });
      checkBundle(described.bundle);
      const faults = storageFaults(described);
      return faults.length > 0
        ? refused("invalid", [...faults, ...described.failedExamples])
        : this.#publish(described, actor, attempt);
    });
  }

  /** A sunset that is left out stays as it is, and null removes it. */
  setStatus(
    name: string,
    version: string,
    wanted: { readonly status?: Status | undefined; readonly sunset?: string | null | undefined },
    actor: Actor,
    attempt: Attempt = {},
  ): Promise<Verdict> {
    return orInvalid(async () => {
      const file = `${name}@${version}`;
      const contract = await this.#store.contracts.get(name);
      const old = contract?.versions.find((each) => each.version === version);
      if (!contract || !old)
        return refused("not_found", { file, message: "this version is not in the store." });
      const foreign = notTheirs(actor, contract.governance, { file });
      if (foreign) return foreign;
      const { status = old.status, sunset = old.sunset } = wanted;
      return this.#move(contract, old, { status, sunset: sunset ?? undefined }, actor, attempt);
    });
  }

  async #publish(described: Description, actor: Actor, attempt: Attempt): Promise<Verdict> {
    const { name, version, status, sunset, governance, places, bundle } = described;
    const contract = await this.#store.contracts.get(name);
    const foreign =
      (contract && notTheirs(actor, contract.governance, places.name)) ??
      notTheirs(actor, governance, places.owner);
    if (foreign) return foreign;
    const old = contract?.versions.find((each) => each.version === version);
    if (contract && old) return this.#publishAgain(described, contract, old, actor, attempt);
    // Only now, since a published version's examples need not suit today's concepts.
    if (described.failedExamples.length > 0) return refused("invalid", described.failedExamples);

    const breaches = await breachesOf(this.#policy, described, this.#store.directory);
    if (this.#approvedOnly) breaches.push(...unapprovedConcepts(described));
    if (breaches.length > 0) return refused("policy", breaches);
    const own = { name, version, status, sunset, bundle };
    const broken = await this.#brokenPromises(own, contract);
    if (broken) return broken;
    const warnings = [...described.warnings, ...divergentConcepts(described)];
    const verdict = { outcome: "published", name, version, status, sunset, warnings } as const;
    if (attempt.dryRun) return verdict;

    const checked = { actor: actor.name, revision: contract?.revision ?? 0 };
    const stored = await this.#store.contracts.add({ ...own, governance }, checked);
    if (stored) {
      const governances = [governance, ...(contract ? [contract.governance] : [])];
      this.#changed({ name, version, status, sunset, governances, actor: actor.name, at: stored.changedAt });
      return verdict;
    }
    const winners = (await this.#store.contracts.get(name))?.versions ?? [];
    return winners.some((each) => each.version === version)
      ? this.#publish(described, actor, attempt)
      : conflict(name, places.version);
  }

  async #publishAgain(
    { name, version, status, sunset, places, bundle }: Description,
    contract: StoredContract,
    old: VersionSummary,
    actor: Actor,
    attempt: Attempt,
  ): Promise<Verdict> {
    const warnings: Problem[] = [];
    if (old.digest !== digestOf(bundle)) {
      const published = { name, bundle: (await this.#content(name, version)).bundle, isStored: true };
      const all = await this.#checks.run("differences", [published, { name, bundle, isStored: true }]);
      const keys = all.filter((key) => key !== "concepts");
      const message = `${name} ${version} is published, and this differs in ${keys.join(", ")}. Put the change in a new version.`;
      if (keys.length > 0) return refused("exists", { ...places.version, message });
      const notice = `${name} ${version} keeps the concepts that it was published with, which have changed since. A new version takes today's.`;
      if (all.length > 0) warnings.push({ ...places.version, message: notice });
    }
    // A file that still says "active" must not undo a retirement.
    const isStale = STATUSES.indexOf(status) < STATUSES.indexOf(old.status);
    const standing = isStale ? old : { status, sunset: sunset ?? old.sunset };
    const verdict = await this.#move(contract, old, standing, actor, attempt);
    return verdict.outcome === "refused" ? verdict : { ...verdict, warnings };
  }

  async #move(
    contract: StoredContract,
    old: VersionSummary,
    to: Standing,
    actor: Actor,
    attempt: Attempt,
  ): Promise<Verdict> {
    const { name, revision } = contract;
    const { version } = old;
    const { status, sunset } = to;
    const file = `${name}@${version}`;
    const verdict = { outcome: "moved", name, version, status, sunset, warnings: [] } as const;
    if (status === old.status && sunset === old.sunset) return { ...verdict, outcome: "unchanged" };
    if (status === "draft" && old.status !== "draft")
      return refused("invalid", { file, message: `it is ${old.status}, and cannot be a draft again.` });
    const moment = contractFile.shape.sunset.safeParse(sunset);
    if (moment.error)
      return refused("invalid", { file, message: `sunset ${moment.error.issues[0]?.message}.` });

    const { bundle, governance } = await this.#content(name, version);
    // Others may have been released since it was drafted, and none of them was held to it.
    const isReleasedNow = !old.released && status !== "draft" && status !== "retired";
    const broken =
      isReleasedNow && (await this.#brokenPromises({ name, version, status, sunset, bundle }, contract));
    if (broken) return broken;
    if (attempt.dryRun) return verdict;

    const stored = await this.#store.contracts.move(
      name,
      version,
      { status, sunset },
      { actor: actor.name, revision },
    );
    if (stored) {
      const governances = [governance, contract.governance];
      this.#changed({
        name,
        version,
        status,
        sunset,
        from: old.status,
        governances,
        actor: actor.name,
        at: stored.changedAt,
      });
      return verdict;
    }
    const now = (await this.#store.contracts.get(name))?.versions.find((each) => each.version === version);
    return now?.status === status && now.sunset === sunset
      ? { ...verdict, outcome: "unchanged" }
      : conflict(name, { file });
  }

  async #brokenPromises(
    own: BundledVersion,
    contract: StoredContract | undefined,
  ): Promise<Refused | undefined> {
    const binds = (version: string, released: boolean) =>
      released && version !== NO_VERSION && !semver.prerelease(version);
    const binding = contract?.versions.filter(({ version, released }) => binds(version, released)) ?? [];
    const before = binding.find(({ version }) => semver.lt(version, own.version));
    const after = binds(own.version, own.status !== "draft")
      ? binding.findLast(({ version }) => semver.gt(version, own.version))
      : undefined;
    if (!before && !after) return undefined;
    const problems = await this.#checks.run("promises", {
      before: before && (await this.#content(own.name, before.version)),
      own,
      after: after && (await this.#content(own.name, after.version)),
      now: this.#now(),
    });
    return problems.length > 0 ? refused("incompatible", problems) : undefined;
  }

  /** A version that was listed is never removed. */
  async #content(name: string, version: string): Promise<StoredVersion> {
    return (await this.#store.contracts.version(name, version)) as StoredVersion;
  }
}

type Place = Omit<Problem, "message">;

function orInvalid(attempt: () => Promise<Verdict>): Promise<Verdict> {
  return attempt().catch((error) => {
    if (error instanceof LoadError && error.code === "invalid_contract")
      return refused("invalid", error.problems);
    throw error;
  });
}

function storageFaults({ name, version, governance, places }: Description): Problem[] {
  const fault = (message: string) => [{ ...places.name, message }];
  if (name === "unnamed") return fault("a contract needs a name to be published. Add name: NAME.");
  if (Buffer.byteLength(name) > LONGEST_NAME) return fault(`name may take at most ${LONGEST_NAME} bytes.`);
  if (version.length > LONGEST_NAME) return fault(`version may take at most ${LONGEST_NAME} bytes.`);
  if (Buffer.byteLength(JSON.stringify(governance)) > LARGEST_GOVERNANCE)
    return fault(
      `the description, owner, consumers and the like may take at most ${LARGEST_GOVERNANCE / 1024} KiB.`,
    );
  return /[\p{Cc}\p{Cs}]/u.test(name) ? fault("name must not hold a control character.") : [];
}

function notTheirs({ name, team }: Actor, { owner }: Governance, place: Place): Refused | undefined {
  if (team === undefined || owner?.team === team) return undefined;
  return refused("forbidden", {
    ...place,
    message: `${name} may change only contracts whose owner is the team ${team}.`,
  });
}

const conflict = (name: string, place: Place): Refused =>
  refused("conflict", {
    ...place,
    message: `someone else changed ${name} while this was being checked. Try again, to check it against their change.`,
  });

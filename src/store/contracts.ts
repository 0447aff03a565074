import { hash } from "node:crypto";
import semver from "semver";
import type { Status } from "../contract/format/contract-file.js";
import type { Governance } from "../contract/format/governance.js";
import type { AuditLog } from "./audit-log.js";
import type { Bundle, Snapshot } from "./bundle.js";
import { defineKind, type Page, type PageQuery } from "./kind.js";
import type { Records } from "./records.js";

/** All that can change about a published version. */
export interface Standing {
  readonly status: Status;
  readonly sunset?: string | undefined;
}

export interface VersionSummary extends Standing {
  readonly version: string;
  /** It has been more than a draft, so later versions are held to it. */
  readonly released: boolean;
  /** Of its bundle. */
  readonly digest: string;
  readonly publishedAt: number;
  readonly publishedBy: string;
}

export interface StoredContract {
  readonly name: string;
  /** Counts the changes to this contract. */
  readonly revision: number;
  readonly changedAt: number;
  /** That of the highest version. */
  readonly governance: Governance;
  /** Highest first. */
  readonly versions: readonly VersionSummary[];
}

export interface VersionContent {
  readonly name: string;
  readonly version: string;
  readonly governance: Governance;
  readonly bundle: Bundle;
}

export interface StoredVersion extends VersionContent, VersionSummary {}

export interface ContractQuery extends PageQuery {
  /** Words that must all be in the name, description, team, domain or tags. */
  readonly search?: string | undefined;
  readonly team?: string | undefined;
  readonly domain?: string | undefined;
  /** Of any of its versions. */
  readonly status?: Status | undefined;
}

/** Who makes a change, and the contract's revision that it was checked against: 0 for a new contract. */
export interface Checked {
  readonly actor: string;
  readonly revision: number;
}

const CONTRACTS = defineKind<StoredContract>("contract");
const VERSIONS = defineKind<VersionContent>("version");

const ACTIONS = { draft: "drafted", active: "activated", deprecated: "deprecated", retired: "retired" };
const isInService = (status: Status): boolean => status === "active" || status === "deprecated";

export const digestOf = ({ entry, pointer, files }: Bundle): string =>
  hash("sha256", JSON.stringify([entry, pointer, files.map(({ path, text }) => [path, text]).sort()]));

/** Stores what it is given. The checks are the Publisher's. */
export class Contracts {
  readonly #records: Records;
  readonly #log: AuditLog;
  readonly #now: () => number;

  constructor(records: Records, log: AuditLog, now: () => number) {
    this.#records = records;
    this.#log = log;
    this.#now = now;
  }

  /** By name. */
  list(query: ContractQuery = {}): Promise<Page<StoredContract>> {
    const { limit, cursor } = query;
    return this.#records.list(CONTRACTS, { limit, cursor, where: (contract) => fits(contract, query) });
  }

  get(name: string): Promise<StoredContract | undefined> {
    return this.#records.get(CONTRACTS, [name]);
  }

  async version(name: string, version: string): Promise<StoredVersion | undefined> {
    const summary = (await this.get(name))?.versions.find((each) => each.version === version);
    const content = summary && (await this.#records.get(VERSIONS, [name, version]));
    return content && { ...content, ...summary };
  }

  /**
   * Every version of these contracts, or of all; with `team`, only of that team's. Undefined when its revision
   * is `known`, which costs one small read.
   */
  async snapshot(
    {
      names,
      team,
    }: { readonly names?: readonly string[] | undefined; readonly team?: string | undefined } = {},
    known?: string,
  ): Promise<Snapshot | undefined> {
    const keys = names && [...new Set(names)].sort().map((name) => [name]);
    const found = await (keys ? this.#records.getAll(CONTRACTS, keys) : this.#records.all(CONTRACTS));
    const contracts = found.flatMap((contract) => (contract && fits(contract, { team }) ? contract : []));
    const revision = hash("sha256", JSON.stringify(contracts.map(({ name, versions }) => [name, versions])));
    if (revision === known) return undefined;
    const versions = [];
    for (const { name, versions: summaries } of contracts) {
      const contents = await this.#records.getAll(
        VERSIONS,
        summaries.map(({ version }) => [name, version]),
      );
      for (const [index, { version, status, sunset }] of summaries.entries())
        versions.push({ name, version, status, sunset, bundle: (contents[index] as VersionContent).bundle });
    }
    return { weir: 1, revision, versions };
  }

  /** Undefined, with nothing written, if the version is there or the contract has changed since it was checked. */
  add(added: VersionContent & Standing, { actor, revision }: Checked): Promise<StoredContract | undefined> {
    const { name, version, status, sunset, governance, bundle } = added;
    return this.#records.change(async (change) => {
      const before = await change.get(CONTRACTS, [name]);
      const others = before?.versions ?? [];
      if ((before?.revision ?? 0) !== revision || others.some((other) => other.version === version))
        return undefined;
      const changedAt = this.#now();
      const summary = {
        ...{ version, status, sunset, released: status !== "draft" },
        ...{ digest: digestOf(bundle), publishedAt: changedAt, publishedBy: actor },
      };
      const versions = [summary, ...others].sort((a, b) => semver.rcompare(a.version, b.version));
      const leading = before && versions[0] !== summary ? before.governance : governance;
      const contract = { name, revision: revision + 1, changedAt, governance: leading, versions };
      change.put(VERSIONS, [name, version], { name, version, governance, bundle });
      change.put(CONTRACTS, [name], contract);
      const deed = { actor, action: "published", contract: name, version, team: leading.owner?.team };
      await this.#log.appendTo(change, { ...deed, details: { status } });
      return contract;
    });
  }

  /** Undefined, with nothing written, if the version is not there or the contract has changed since it was checked. */
  move(
    name: string,
    version: string,
    to: Standing,
    { actor, revision }: Checked,
  ): Promise<StoredContract | undefined> {
    const { status, sunset } = to;
    return this.#records.change(async (change) => {
      const before = await change.get(CONTRACTS, [name]);
      const old = before?.versions.find((each) => each.version === version);
      if (!old || before?.revision !== revision) return undefined;
      const moved = { ...old, status, sunset, released: old.released || isInService(status) };
      const versions = before.versions.map((each) => (each === old ? moved : each));
      const contract = { ...before, revision: revision + 1, changedAt: this.#now(), versions };
      change.put(CONTRACTS, [name], contract);
      await this.#log.appendTo(change, {
        ...{ actor, action: status === old.status ? "rescheduled" : ACTIONS[status] },
        ...{ contract: name, version, team: before.governance.owner?.team },
        details: { from: old.status, ...(sunset !== old.sunset && { sunset: sunset ?? null }) },
      });
      return contract;
    });
  }
}

type Searched = Pick<StoredContract, "name" | "governance"> & { readonly versions: readonly Standing[] };

export function fits({ name, governance, versions }: Searched, query: ContractQuery): boolean {
  const { owner, domain, description, tags = [] } = governance;
  const text = [name, description, owner?.team, domain, ...tags].join("\n").toLowerCase();
  return (
    (query.team ?? owner?.team) === owner?.team &&
    (query.domain ?? domain) === domain &&
    (query.status === undefined || versions.some(({ status }) => status === query.status)) &&
    (query.search ?? "")
      .toLowerCase()
      .split(/\s+/)
      .every((word) => text.includes(word))
  );
}

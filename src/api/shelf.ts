import { readFile } from "node:fs/promises";
import { basename, resolve } from "node:path";
import type { Catalog } from "../catalog/catalog.js";
import { bundleOf } from "../catalog/sandbox.js";
import type { CompiledContract } from "../contract/compiled-contract.js";
import type { Governance } from "../contract/format/governance.js";
import { decodeText } from "../document/text.js";
import type { Bundle } from "../store/bundle.js";
import type { Standing, StoredVersion } from "../store/contracts.js";
import { stringifyJson } from "../value/stringify.js";
import { type Caller, mayUse } from "./caller.js";
import type { Host } from "./host.js";
import { Refusal } from "./problem.js";
import { schemesFor } from "./semantic/known-schemes.js";
import type { ContractChoice, Draft, VersionSummary } from "./shapes/contracts.js";
import type { Handed } from "./workshop/bench.js";

export interface ShelvedVersion extends Standing {
  readonly version: string;
  readonly publishedAt?: number;
  readonly publishedBy?: string;
}

export interface Shelved {
  readonly name: string;
  /** That of the highest version, which also says whose the contract is. */
  readonly governance: Governance;
  /** Highest first. */
  readonly versions: readonly ShelvedVersion[];
}

export interface Opened {
  readonly summary: VersionSummary;
  readonly handed: Handed;
  /** Undefined for a contract that was never text, such as a registry's subject. */
  bundle(): Promise<Bundle | undefined>;
}

/** The contracts that the API shows: those of the store, and beside them any others that the routes have loaded. */
export class Shelf {
  readonly #host: Host;

  constructor(host: Host) {
    this.#host = host;
  }

  /** By name. */
  async all(caller: Caller): Promise<Shelved[]> {
    const stored = (await this.#host.store?.contracts.list({ limit: Number.POSITIVE_INFINITY }))?.items ?? [];
    const names = new Set(this.#host.current().catalog.contracts.map(({ name }) => name));
    for (const { name } of stored) names.delete(name);
    return [...stored, ...[...names].flatMap((name) => this.#loaded(name) ?? [])]
      .filter(({ governance }) => mayUse(caller, governance.owner?.team))
      .sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  /** Whoever owns it. */
  async find(name: string): Promise<Shelved | undefined> {
    return (await this.#host.store?.contracts.get(name)) ?? this.#loaded(name);
  }

  /** Another team's is as good as missing. */
  async named(name: string, caller: Caller): Promise<Shelved> {
    const found = await this.find(name);
    if (found && mayUse(caller, found.governance.owner?.team)) return found;
    throw new Refusal("not_found", `there is no contract named ${JSON.stringify(name)}`);
  }

  async open(contract: Shelved, wanted = currentOf(contract).version): Promise<Opened> {
    const { name, versions } = contract;
    const listed = versions.find(({ version }) => version === wanted);
    const stored = listed && (await this.#host.store?.contracts.version(name, wanted));
    if (stored) return openStored(stored);
    const { catalog } = this.#host.current();
    const loaded = listed && catalog.versionsOf(name).find(({ version }) => version === wanted);
    if (loaded) return openLoaded(loaded, catalog);
    throw new Refusal("not_found", `${name} has no version ${JSON.stringify(wanted)}`);
  }

  async choose(choice: ContractChoice, caller: Caller): Promise<Handed> {
    if ("source" in choice) return this.draft(bundleOfDraft(choice));
    return (await this.open(await this.named(choice.name, caller), choice.version)).handed;
  }

  /** A caller's text, with the concepts that it may bind. */
  async draft(bundle: Bundle): Promise<Handed> {
    const texts = bundle.files.map(({ text }) => text);
    return { bundle, schemes: await schemesFor(texts, this.#host) };
  }

  #loaded(name: string): Shelved | undefined {
    const versions = this.#host
      .current()
      .catalog.versionsOf(name)
      .map(({ definition }) => definition);
    return versions[0] && { name, governance: versions[0].governance, versions };
  }
}

export function currentOf({ versions }: Shelved): ShelvedVersion {
  const having = (wanted: string) => versions.find(({ status }) => status === wanted);
  return having("active") ?? having("deprecated") ?? (versions[0] as ShelvedVersion);
}

export function bundleOfDraft({ source, file, files = [] }: Draft): Bundle {
  const own = bundleOf(source, file);
  return { ...own, files: [...own.files, ...files] };
}

export function summaryOf(name: string, listed: ShelvedVersion, governance: Governance): VersionSummary {
  const { version, status, sunset = null, publishedAt, publishedBy = null } = listed;
  const { description = null, owner, domain = null, tags = [] } = governance;
  return {
    ...{ name, version, status, sunset, description, team: owner?.team ?? null, domain, tags, publishedBy },
    publishedAt: publishedAt === undefined ? null : new Date(publishedAt).toISOString(),
  };
}

function openStored(stored: StoredVersion): Opened {
  const { name, version, status, sunset, bundle, governance } = stored;
  const handed = { stored: { name, version, status, sunset, bundle } };
  return { summary: summaryOf(name, stored, governance), handed, bundle: async () => bundle };
}

function openLoaded(
  { name, version, file, definition, isPinned }: CompiledContract,
  catalog: Catalog,
): Opened {
  return {
    summary: summaryOf(name, definition, definition.governance),
    handed: { definition: stringifyJson(definition), isPinned },
    async bundle() {
      const followed = catalog.followed?.snapshot.versions;
      const sent = followed?.find((each) => each.name === name && each.version === version);
      if (sent) return sent.bundle;
      // A name that is not among the files read may be an address, or a subject that looks like a path.
      const bytes = catalog.files.includes(resolve(file))
        ? await readFile(file).catch(() => undefined)
        : undefined;
      return bytes && bundleOf(decodeText(bytes).text, basename(file));
    },
  };
}
